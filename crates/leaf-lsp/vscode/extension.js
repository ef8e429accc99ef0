// Starts `leaf lsp` for Leaf files. Everything else is the server's work.
"use strict";

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const command = vscode.workspace.getConfiguration("leaf").get("path");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "leaf" }));
  client = new LanguageClient("leaf", "Leaf", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch (error) {
    vscode.window.showErrorMessage(
      `Cannot run "${command} lsp": ${error.message ?? error}. Install Leaf, or set leaf.path.`,
    );
  }
}

async function stop() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

async function restart() {
  await stop();
  await start();
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.commands.registerCommand("leaf.restart", restart),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration("leaf.path")) {
        restart();
      }
    }),
  );
  return start();
};

exports.deactivate = stop;
