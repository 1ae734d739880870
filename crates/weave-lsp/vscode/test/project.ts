// A repository to open, with a made-up history.

import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const FILE = "fetch.py";

const FIRST = `import time

from .http import ServerError, get


def fetch(url, tries=3):
    """Get a page, and try again if the server fails."""
    for attempt in range(tries):
        response = get(url, timeout=10)
        if response.status < 500:
            return response
        print("giving it another go")
        time.sleep(1)
    raise ServerError(url)
`;

/** Each commit's author, year and message, and what it replaces with what. */
const COMMITS: [string, number, string, string, string][] = [
  ["Ada Okafor", 2019, "Retry when the server fails", "", ""],
  ["Ben Larsen", 2020, "Give slow mirrors more time", "timeout=10", "timeout=30"],
  ["Chen Wei", 2021, "Back off between tries", "sleep(1)", "sleep(2**attempt)"],
  ["Dana Ruiz", 2022, "Keep quiet in libraries", '        print("giving it another go")\n', ""],
  ["Eli Novak", 2023, "Check certificates", "timeout=30", "timeout=30, verify=True"],
  ["Fay Osei", 2024, "Name the module", "import time\n", '"""Fetching pages."""\n\nimport time\n'],
];

/** The first commit has the tag `v1`. */
export function makeRepository(dir: string): void {
  mkdirSync(dir);
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1" };
  const git = (...args: string[]) => execFileSync("git", args, { cwd: dir, env });
  git("init", "--quiet", "--initial-branch=main");
  let text = FIRST;
  for (const [author, year, message, old, fresh] of COMMITS) {
    writeFileSync(join(dir, FILE), (text = text.replace(old, fresh)));
    git("add", FILE);
    const identity = ["-c", `user.name=${author}`, "-c", "user.email=dev@example.org"];
    git(...identity, "commit", `--date=${year}-03-14T12:00Z`, "--message", message);
    if (text === FIRST) git("tag", "v1");
  }
}
