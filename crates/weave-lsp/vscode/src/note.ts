// The note at the end of the current line.

import * as vscode from "vscode";
import type { Question, Server } from "./server";

/** The cursor must rest this long, so that the note does not flicker while one types or scrolls. */
const REST_MS = 250;

export interface Note {
  label: string;
  /** Absent for a line that is not committed. */
  commit?: Omit<Question & { kind: "commit" }, "uri">;
}

export function askNote(server: Server, editor: vscode.TextEditor): Promise<Note | null> {
  const position = { line: editor.selection.active.line, character: 0 };
  return server.ask("weave/note", {
    textDocument: { uri: editor.document.uri.toString() },
    position,
  });
}

export function showNotes(server: Server): vscode.Disposable {
  const style = vscode.window.createTextEditorDecorationType({
    after: { color: new vscode.ThemeColor("editorCodeLens.foreground"), margin: "0 0 0 3em" },
  });
  let timer: NodeJS.Timeout | undefined;
  let shown: { editor: vscode.TextEditor; line: number } | undefined;

  function hide(): void {
    shown?.editor.setDecorations(style, []);
    shown = undefined;
  }

  function renew(): void {
    const editor = vscode.window.activeTextEditor;
    const line = editor?.selection.active.line;
    if (shown?.editor !== editor || shown?.line !== line) hide();
    clearTimeout(timer);
    const isWanted = vscode.workspace.getConfiguration("weave").get("authorNote");
    if (!isWanted || editor?.document.uri.scheme !== "file" || line === undefined) return hide();

    const own = (timer = setTimeout(() => {
      const show = (note: Note | null) => {
        if (timer !== own) return;
        // Nobody needs telling that the line which they are writing is not committed.
        if (!note?.commit || editor.document.lineAt(line).isEmptyOrWhitespace) return hide();
        const { end } = editor.document.lineAt(line).range;
        const renderOptions = { after: { contentText: note.label } };
        editor.setDecorations(style, [{ range: new vscode.Range(end, end), renderOptions }]);
        shown = { editor, line };
      };
      askNote(server, editor).then(show, hide);
    }, REST_MS));
  }

  renew();
  return vscode.Disposable.from(
    style,
    { dispose: () => clearTimeout(timer) },
    server.onChange(renew),
    vscode.window.onDidChangeActiveTextEditor(renew),
    vscode.window.onDidChangeTextEditorSelection(renew),
    vscode.workspace.onDidChangeConfiguration(renew),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document !== vscode.window.activeTextEditor?.document) return;
      hide();
      renew();
    }),
  );
}
