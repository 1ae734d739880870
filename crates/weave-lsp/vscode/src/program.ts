// Choosing the program to run. A workspace has no say in it.

import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import * as vscode from "vscode";

const SUFFIX = process.platform === "win32" ? ".exe" : "";

/** The absolute path of `weave`, or else what the user can do about its absence. */
export function findProgram(context: vscode.ExtensionContext): string | Error {
  // The setting's scope is `machine`, so VS Code takes it from no workspace.
  const named = vscode.workspace.getConfiguration("weave").get<string>("path", "");
  if (named) {
    if (isAbsolute(named) && isProgram(named)) return named;
    return new Error(
      `The setting weave.path is "${named}", which is not the absolute path of a program. Correct it, or clear it.`,
    );
  }
  // A relative directory could be the workspace's, and a plain `weave` may be another project's.
  const dirs = (process.env.PATH ?? "").split(delimiter).filter((dir) => isAbsolute(dir));
  const own = context.asAbsolutePath(join("bin", `weave${SUFFIX}`));
  return (
    [own, ...dirs.map((dir) => join(dir, `git-weave${SUFFIX}`))].find(isProgram) ??
    new Error(
      `This copy of the extension has no weave program. Install the .vsix for ${process.platform}-${process.arch}, or install weave and put its path in the setting weave.path.`,
    )
  );
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
