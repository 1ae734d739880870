// Showing the server's reports: the page in a panel, and the others as documents beside the file.

import * as vscode from "vscode";
import type { Question, Server } from "./server";

export const SCHEME = "weave";

export class Reports implements vscode.TextDocumentContentProvider, vscode.DocumentLinkProvider {
  /** By the URI of each open report, its text and the file that it is about. */
  private readonly open = new Map<string, { text: string; file: vscode.Uri }>();
  private made = 0;

  constructor(private readonly server: Server) {}

  async show(question: Question): Promise<void> {
    const { name, text } = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: "weave" },
      () => this.server.ask<{ name: string; text: string }>("weave/report", question),
    );
    if (question.kind === "page") {
      const options = {
        enableScripts: true,
        localResourceRoots: [],
        retainContextWhenHidden: true,
      };
      const title = `Blame of ${name.replace(/\.html$/, "")}`;
      const panel = vscode.window.createWebviewPanel(
        "weave",
        title,
        vscode.ViewColumn.Active,
        options,
      );
      panel.webview.html = text;
      return;
    }
    const uri = vscode.Uri.from({ scheme: SCHEME, path: name, query: String(this.made++) });
    this.open.set(uri.toString(), { text, file: vscode.Uri.parse(question.uri) });
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside });
  }

  forget(document: vscode.TextDocument): void {
    this.open.delete(document.uri.toString());
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.open.get(uri.toString())?.text ?? "This report has been closed. Ask for it again.";
  }

  /** A report has one file's part of a commit. Its id leads to VS Code's own view of all the files. */
  provideDocumentLinks(document: vscode.TextDocument): vscode.DocumentLink[] {
    const file = this.open.get(document.uri.toString())?.file;
    const root = file && repositoryOf(file);
    if (!root) return [];
    return Array.from(
      document.getText().matchAll(/(?<=^commit )[0-9a-f]{40,}/gm),
      ({ 0: id, index }) => ({
        range: new vscode.Range(document.positionAt(index), document.positionAt(index + id.length)),
        target: vscode.Uri.from({
          scheme: "command",
          path: "weave.showWholeCommit",
          query: JSON.stringify([root.toString(), id]),
        }),
        tooltip: "Open the whole commit",
      }),
    );
  }
}

export async function showWholeCommit(root: string, id: string): Promise<void> {
  await vscode.commands.executeCommand("git.viewCommit", vscode.Uri.parse(root), id);
}

/** As much of the API of VS Code's git extension as is used here. */
interface GitExtension {
  enabled: boolean;
  getAPI(version: 1): { getRepository(file: vscode.Uri): { rootUri: vscode.Uri } | null };
}

function repositoryOf(file: vscode.Uri): vscode.Uri | undefined {
  const git = vscode.extensions.getExtension<GitExtension>("vscode.git");
  if (!git?.isActive || !git.exports.enabled) return undefined;
  return git.exports.getAPI(1).getRepository(file)?.rootUri;
}
