// A real VS Code: code-server on this machine, in a headless Chromium.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { type Browser, type Locator, type Page, chromium } from "playwright-core";

/** How long anything may take, on a busy machine. */
const PATIENCE_MS = 120_000;
/** How long to wait for what can be tried again. */
const ATTEMPT_MS = 10_000;

const SERVER_FLAGS = `--auth none --bind-addr 127.0.0.1:0 --disable-telemetry --disable-update-check
  --disable-workspace-trust --disable-proxy`.split(/\s+/);

const QUIET = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Dark Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
};

export function writeJson(file: string, value: object): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(value));
}

function onPath(name: string): string {
  const found = (process.env.PATH ?? "")
    .split(delimiter)
    .find((dir) => existsSync(join(dir, name)));
  if (found === undefined) throw new Error(`${name} is not on PATH`);
  return join(found, name);
}

export class Workbench {
  private server?: ChildProcess;
  private browser?: Browser;
  page!: Page;

  constructor(private readonly home: string) {}

  /** Sets what a workspace may not. VS Code notices the change. */
  configure(settings: object): void {
    writeJson(join(this.home, "data/Machine/settings.json"), settings);
  }

  async start(vsix: string, file: string, variables: object): Promise<void> {
    const { home } = this;
    writeJson(join(home, "data/User/settings.json"), QUIET);
    // It needs the release of Node.js that was installed beside it.
    const PATH = [dirname(onPath("code-server")), process.env.PATH].join(delimiter);
    const env = { PATH, HOME: home, EXTENSIONS_GALLERY: "{}", ...variables };
    const dirs = ["--user-data-dir", join(home, "data"), "--extensions-dir", join(home, "added")];
    execFileSync("code-server", [...dirs, "--install-extension", vsix], { env });

    // A group of its own lets `stop` end the processes that it starts.
    const server = spawn("code-server", [...dirs, ...SERVER_FLAGS], { env, detached: true });
    this.server = server;
    let host: string | undefined;
    for await (const line of createInterface(server.stdout)) {
      if ((host = /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec(line)?.[1])) break;
    }
    if (!host) throw new Error("code-server did not start");
    [server.stdout, server.stderr].forEach((stream) => stream.resume());

    this.browser = await chromium.launch({
      executablePath: onPath("chromium"),
      args: ["--disable-gpu", "--disable-quic"],
    });
    this.page = await this.browser.newPage({ viewport: { width: 1100, height: 560 } });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.route(
      (url) => url.protocol.startsWith("http") && url.host !== host,
      (route) => route.abort(),
    );
    // Without the host in the file's address, the built-in blame never runs.
    const payload = JSON.stringify([["openFile", `vscode-remote://${host}${file}`]]);
    await this.page.goto(
      `http://${host}/?${new URLSearchParams({ folder: dirname(file), payload }).toString()}`,
    );
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (!this.server?.pid || this.server.exitCode !== null) return;
    process.kill(-this.server.pid, "SIGKILL");
    await once(this.server, "exit");
  }

  /** Waits for an element that holds `text`. */
  async shows(selector: string, text: string | RegExp, timeout = PATIENCE_MS): Promise<Locator> {
    const found = this.page
      .locator(`${selector} >> visible=true`)
      .filter({ hasText: text })
      .first();
    await found.waitFor({ timeout });
    return found;
  }

  /**
   * Opens the box at the top with `key`, types `text`, and does the `rest`. An editor that opens late
   * takes the focus and closes the box, and then this starts again.
   */
  private async ask(key: string, text: string, rest: () => Promise<unknown>): Promise<void> {
    for (const end = Date.now() + PATIENCE_MS; ;) {
      try {
        await this.page.keyboard.press(key);
        await this.page.locator(".quick-input-box input").fill(text, { timeout: ATTEMPT_MS });
        await rest();
        return;
      } catch (error) {
        if (Date.now() > end) throw error;
      }
    }
  }

  /** Runs a command from the palette. */
  async run(title: string): Promise<void> {
    await this.ask("F1", `>${title}`, async () => {
      const row = await this.shows(".quick-input-list .monaco-list-row", title, ATTEMPT_MS);
      await row.click({ timeout: ATTEMPT_MS });
    });
  }

  /** Types into the box at the top, once that has `prompt`. */
  async answer(prompt: string, text: string): Promise<void> {
    await this.shows(".quick-input-widget", prompt);
    await this.page.locator(".quick-input-box input").fill(text);
    await this.page.keyboard.press("Enter");
  }

  /** Leaves only the first editor open, and puts the cursor there. Both count from 1. */
  async goTo(line: number, column = 1): Promise<void> {
    await this.page.keyboard.press("Escape");
    await this.page.locator(".tabs-container .tab").first().click();
    if ((await this.page.locator(".tabs-container .tab").count()) > 1) {
      await this.run("View: Close Editors in Other Groups");
      await this.run("View: Close Other Editors in Group");
    }
    await this.ask("Control+g", `:${line}:${column}`, async () => {
      await this.page.keyboard.press("Enter");
      await this.shows(".statusbar", `Ln ${line}, Col ${column}`, ATTEMPT_MS);
    });
  }

  async photograph(name: string): Promise<void> {
    const dir = process.env.SCREENSHOTS;
    if (dir) await this.page.screenshot({ path: join(dir, `${name}.png`) });
  }
}
