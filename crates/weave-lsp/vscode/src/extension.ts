// The extension's commands. What they show is worked out by the server, for other editors too.

import * as vscode from "vscode";
import { askNote, showNotes } from "./note";
import { goToOldPlace } from "./places";
import { Reports, SCHEME, showWholeCommit } from "./reports";
import { type Question, REPORT_COMMAND, Server } from "./server";

/** The settings that the server is started with. */
const SERVER_SETTINGS = ["path", "inlayHints", "ignoreWhitespace", "follow"];

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  const reports = new Reports(server);
  context.subscriptions.push(
    showNotes(server),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, reports),
    vscode.languages.registerDocumentLinkProvider({ scheme: SCHEME }, reports),
    vscode.workspace.onDidCloseTextDocument((document) => reports.forget(document)),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (SERVER_SETTINGS.some((name) => event.affectsConfiguration(`weave.${name}`)))
        server.restart();
    }),
    command(REPORT_COMMAND, async (question: Question) => {
      // The hover that held the link would cover the report. Older releases lack this command.
      await vscode.commands.executeCommand("editor.action.hideHover").then(undefined, () => {});
      await reports.show(question);
    }),
    command("weave.showWholeCommit", showWholeCommit),
    command("weave.history", () => reports.show({ kind: "history", ...selection() })),
    command("weave.removed", () => reports.show({ kind: "removed", ...selection() })),
    command("weave.where", () => goToOldPlace(server, context.workspaceState)),
    command("weave.page", () => reports.show({ kind: "page", ...selection() })),
    command("weave.commit", async () => {
      const { uri } = selection();
      const note = await askNote(server, activeFile());
      if (!note?.commit) throw new Error("this line is not committed yet");
      await reports.show({ ...note.commit, uri });
    }),
  );
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}

/** Registers a command, whose failure the user is told of in a notification. */
function command<Args extends unknown[]>(
  name: string,
  run: (...args: Args) => Promise<void>,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (...args: Args) => {
    try {
      await run(...args);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      // A notification makes a link of `[text](target)`, and a reason may quote a file's name.
      void vscode.window.showWarningMessage(`weave: ${reason.replaceAll("](", "] (")}`);
    }
  });
}

function activeFile(): vscode.TextEditor {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.scheme !== "file") throw new Error("open a file first");
  return editor;
}

function selection() {
  const { document, selection } = activeFile();
  const plain = ({ line, character }: vscode.Position) => ({ line, character });
  return {
    uri: document.uri.toString(),
    range: { start: plain(selection.start), end: plain(selection.end) },
  };
}
