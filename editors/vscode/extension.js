// Starts `gdlisp lsp`. All the features are the server's.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const command = vscode.workspace.getConfiguration("gdlisp").get("command");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "gdlisp" }));
  client = new LanguageClient("gdlisp", "GDLisp", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    const message = `Cannot run "${command} lsp". Install gdlisp, or give its path in the setting gdlisp.command.`;
    vscode.window.showErrorMessage(message, "Open Settings").then((chosen) => {
      if (chosen) vscode.commands.executeCommand("workbench.action.openSettings", "gdlisp.command");
    });
  }
}

async function stop() {
  if (client?.isRunning()) await client.dispose();
}

async function restart() {
  await stop();
  await start();
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.commands.registerCommand("gdlisp.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("gdlisp") && restart()),
  );
  return start();
};

exports.deactivate = stop;
