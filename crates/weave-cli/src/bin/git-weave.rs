//! The same command as `git weave`. It is whole, so it works where another program has the name `weave`.

fn main() -> std::process::ExitCode {
    weave_cli::main()
}
