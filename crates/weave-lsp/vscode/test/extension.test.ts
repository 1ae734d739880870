// The packed extension, used as a person would. `cargo xtask vscode` sets VSIX and WEAVE for it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { FILE, makeRepository } from "./project";
import { Workbench, writeJson } from "./workbench";

const home = mkdtempSync(join(tmpdir(), "weave-vscode-"));
const at = (path: string) => join(home, path);
const code = new Workbench(home);
const SETTINGS = { "git.path": at("shim/git"), "git.blame.statusBarItem.enabled": true };

/** The line with `get(url, timeout=30, verify=True)`, and the column of its `30`. */
const CALL = [11, 37] as const;
const HOVER = ".monaco-hover";
const REPORT = ".editor-group-container:has(.tab[aria-label*='.diff']) .view-lines";

before(async () => {
  const { VSIX, WEAVE } = process.env;
  assert(VSIX && WEAVE, "run this with `cargo xtask vscode`");
  makeRepository(at("project"));
  execFileSync(WEAVE, ["shim", at("shim")]);
  writeFileSync(at("chosen"), `#!/bin/sh\ntouch '${at("ran")}'\n`, { mode: 0o755 });
  writeJson(at("project/.vscode/settings.json"), { "weave.path": at("chosen") });
  code.configure(SETTINGS);
  await code.start(VSIX, at(`project/${FILE}`), { WEAVE_TRACE: at("trace") });
  await code.shows(".view-lines", "ServerError");
  await code.page.keyboard.press("Control+b");
});

afterEach((context) => code.photograph(context.name.replace(/\W+/g, "-")));

after(async () => {
  await code.stop();
  rmSync(home, { recursive: true, force: true });
});

/** The note is drawn by a style sheet, so it is no text of the page. */
async function showsNote(text: string): Promise<void> {
  const notes = `[...document.querySelectorAll(".view-line span")].map((it) => getComputedStyle(it, "::after").content)`;
  await code.page.waitForFunction(`${notes}.join().includes(${JSON.stringify(text)})`);
}

async function hover(line: number, column: number): Promise<void> {
  await code.goTo(line, column);
  await code.run("Show or Focus Hover");
}

void test("the current line has a note", async () => {
  await code.goTo(...CALL);
  await showsNote("Eli Novak");
});

void test("a workspace cannot choose the program", () => {
  assert(!existsSync(at("ran")));
});

void test("the built-in blame runs through the shim", async () => {
  await code.shows(".statusbar", "Eli Novak");
  const trace = readFileSync(at("trace"), "utf8").trim().split("\n");
  assert.deepEqual(new Set(trace.map((line) => line.split("\t")[0])), new Set(["weave"]));
});

void test("the hover names the writer and marks each change", async () => {
  await hover(...CALL);
  await code.shows(HOVER, /Written by Ben Larsen.*Line last changed by Eli Novak/s);
  await code.shows(`${HOVER} del`, "10");
});

void test("an id in the hover opens that commit", async () => {
  await hover(...CALL);
  await (await code.shows(`${HOVER} a`, /^[0-9a-f]{8}$/)).click();
  await code.shows(REPORT, /Give.slow.mirrors.more.time/);
});

void test("an id in a report opens the whole commit", async () => {
  await code.goTo(...CALL);
  await code.run("weave: Commit of This Line");
  await code.shows(REPORT, /Check.certificates/);
  await (await code.shows(".detected-link", /[0-9a-f]{20}/)).click({ modifiers: ["Control"] });
  await code.shows(".tab", "Check certificates");
});

void test("the history of a selection", async () => {
  await code.goTo(14);
  await code.page.keyboard.press("Shift+ArrowDown");
  await code.run("weave: History of Selection");
  await code.shows(REPORT, /Chen.Wei.*Ada.Okafor/s);
});

void test("the deleted lines here", async () => {
  await hover(14, 15);
  await code.shows(HOVER, /Deleted above by Dana Ruiz/);
  await code.photograph("hover-with-deletion");
  await code.goTo(14);
  await code.run("weave: Deleted Lines Here");
  await code.shows(REPORT, /Dana.Ruiz.*giving.it.another.go/s);
});

void test("a place from an old revision", async () => {
  const ask = async (place: string) => {
    await code.goTo(1);
    await code.run("weave: Go to Place from Old Revision");
    await code.answer("The revision", "v1");
    await code.answer("The place", place);
  };
  await ask(`${FILE}:9`);
  await code.shows(".statusbar", `Ln ${CALL[0]}, Col 1`);
  await ask(`${FILE}:12`);
  await code.shows(".notification-toast", /removed in .*Keep quiet/);
});

void test("the blame page", async () => {
  await code.goTo(1);
  await code.run("weave: Blame Page");
  const page = code.page.frameLocator("iframe.webview").frameLocator("iframe#active-frame");
  await page.getByText("6 versions").waitFor();
});

void test("a missing program gets advice", async () => {
  await code.goTo(1);
  code.configure({ ...SETTINGS, "weave.path": at("gone") });
  await code.shows(".notification-toast", "not the absolute path of a program");
});
