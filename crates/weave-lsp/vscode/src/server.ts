// Running `weave lsp`, and asking it questions.

import * as vscode from "vscode";
import { LanguageClient, type Range } from "vscode-languageclient/node";
import { findProgram } from "./program";

/** The command that the links in a hover run. Its argument is a `Question`. */
export const REPORT_COMMAND = "weave.showReport";

export type Question = { uri: string } & (
  | { kind: "history" | "removed"; range: Range }
  | { kind: "commit"; commit: string; path?: string }
  | { kind: "page" }
);

const FOLLOW_FLAGS: Record<string, string[] | undefined> = { moves: ["-M"], copies: ["-M", "-C"] };

export class Server {
  private client: Promise<LanguageClient | Error>;
  private readonly output = vscode.window.createOutputChannel("weave", { log: true });
  private readonly changes = new vscode.EventEmitter<void>();
  /** Fires when earlier answers may be out of date. */
  readonly onChange = this.changes.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    this.client = this.start();
  }

  restart(): void {
    this.client = this.stop().then(() => this.start());
    this.changes.fire();
  }

  async stop(): Promise<void> {
    const client = await this.client;
    // A server that has crashed cannot be stopped, and need not be.
    if (!(client instanceof Error)) await client.dispose().catch(() => undefined);
  }

  /** Fails with a message for the user. */
  async ask<Answer>(method: string, params: object): Promise<Answer> {
    const client = await this.client;
    if (client instanceof Error) throw client;
    return client.sendRequest<Answer>(method, params);
  }

  private async start(): Promise<LanguageClient | Error> {
    const command = findProgram(this.context);
    if (command instanceof Error) return offerSetting(command);
    const settings = vscode.workspace.getConfiguration("weave");
    const args = [
      "lsp",
      ...(settings.get("ignoreWhitespace") ? ["-w"] : []),
      ...(FOLLOW_FLAGS[settings.get("follow", "")] ?? []),
    ];
    const client = new LanguageClient(
      "weave",
      { command, args, options: { cwd: this.context.extensionPath } },
      {
        documentSelector: [{ scheme: "file" }],
        outputChannel: this.output,
        initializationOptions: {
          inlayHints: settings.get("inlayHints", false),
          reportCommand: REPORT_COMMAND,
        },
        markdown: { supportHtml: true, isTrusted: { enabledCommands: [REPORT_COMMAND] } },
      },
    );
    client.onNotification("weave/changed", () => this.changes.fire());
    try {
      await client.start();
      return client;
    } catch (error) {
      return offerSetting(new Error(`${command} did not start as weave: ${String(error)}`));
    }
  }
}

function offerSetting(error: Error): Error {
  void vscode.window.showErrorMessage(error.message, "Open the Setting").then((choice) => {
    if (choice) void vscode.commands.executeCommand("workbench.action.openSettings", "weave.path");
  });
  return error;
}
