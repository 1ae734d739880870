// Going to a place from an old revision, such as a line of a stack trace.

import * as vscode from "vscode";
import type { Location } from "vscode-languageclient";
import type { Server } from "./server";

interface Whereabouts {
  locations: Location[];
  changed: boolean;
}

const REVISION_KEY = "lastRevision";
const MESSAGE_MS = 5000;

export async function goToOldPlace(server: Server, memory: vscode.Memento): Promise<void> {
  const open = vscode.window.activeTextEditor?.document.uri;
  const project = open?.scheme === "file" ? open : vscode.workspace.workspaceFolders?.[0]?.uri;
  if (!project) throw new Error("open a file or a folder first");
  const revision = await vscode.window.showInputBox({
    prompt: "The revision that the place is from: a tag, a branch or a commit",
    value: memory.get(REVISION_KEY),
    ignoreFocusOut: true,
  });
  if (!revision) return;
  const place = await vscode.window.showInputBox({
    prompt: "The place, from the top of the repository",
    placeHolder: "src/main.c:120",
    ignoreFocusOut: true,
  });
  if (!place) return;
  await memory.update(REVISION_KEY, revision);

  const answer = await server.ask<Whereabouts>("weave/where", {
    uri: project.toString(),
    revision,
    place,
  });
  const found = answer.locations.map(({ uri, range: { start } }) => {
    const position = new vscode.Position(start.line, start.character);
    const file = vscode.Uri.parse(uri);
    const label = `${vscode.workspace.asRelativePath(file)}:${start.line + 1}`;
    return { label, file, selection: new vscode.Range(position, position) };
  });
  const title = "The text went to several places";
  const chosen = found.length > 1 ? await vscode.window.showQuickPick(found, { title }) : found[0];
  if (!chosen) return;
  await vscode.window.showTextDocument(chosen.file, { selection: chosen.selection });
  const state = answer.changed ? "has changed" : "is the same";
  vscode.window.setStatusBarMessage(`weave: the text ${state} since ${revision}`, MESSAGE_MS);
}
