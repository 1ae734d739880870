"""Prints each line of a file after its author, as both of GitPython's readers of blame see it."""

import sys

import git


def main(path: str) -> None:
    repo = git.Repo()
    for commit, lines in repo.blame("HEAD", path, w=True):
        for line in lines:
            print(commit.author.name, line)
    for entry in repo.blame_incremental("HEAD", path, w=True):
        print(entry.commit.author.name, list(entry.linenos))


if __name__ == "__main__":
    main(sys.argv[1])
