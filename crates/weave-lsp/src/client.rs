//! What a client can do, and what it asks for.

use serde_json::{Value, json};

use crate::Server;
use crate::markup::Dialect;

#[derive(Debug, Clone)]
pub(crate) struct Client {
    pub(crate) dialect: Dialect,
    pub(crate) gets_hints: bool,
    /// Whether it says that it displays hints. One that does not is a program that reads them.
    pub(crate) displays_hints: bool,
    pub(crate) refreshes_hints: bool,
    /// The client's own command that shows a report, which links in a hover can then run.
    pub(crate) report_command: Option<String>,
    /// Whether reports reach it as code actions, whose result it is asked to open.
    pub(crate) gets_actions: bool,
    /// Whether it says that it will. Helix does so without saying it.
    pub(crate) opens_files: bool,
}

impl Client {
    /// Reads the parameters of `initialize`.
    pub(crate) fn new(server: &Server, params: &Value) -> Self {
        let (can, options) = (&params["capabilities"], &params["initializationOptions"]);
        let formats = can["textDocument"]["hover"]["contentFormat"].as_array();
        let preferred =
            formats.into_iter().flatten().find(|&it| it == "markdown" || it == "plaintext");
        let tags = can["general"]["markdown"]["allowedTags"].as_array();
        let allows = |tag| tags.is_some_and(|tags| tags.contains(&json!(tag)));
        let dialect = match preferred {
            Some(format) if format == "plaintext" => Dialect::Plain,
            None if formats.is_some() => Dialect::Plain,
            _ if ["code", "del", "span"].into_iter().all(allows) => Dialect::Html,
            _ => Dialect::Markdown,
        };
        let gets_hints = options["inlayHints"].as_bool().unwrap_or(server.inlay_hints);
        let report_command = options["reportCommand"].as_str().map(String::from);
        Self {
            dialect,
            gets_hints,
            displays_hints: can["textDocument"]["inlayHint"].is_object(),
            refreshes_hints: gets_hints && can["workspace"]["inlayHint"]["refreshSupport"] == true,
            gets_actions: report_command.is_none() && can["textDocument"]["codeAction"].is_object(),
            opens_files: can["window"]["showDocument"]["support"] == true,
            report_command,
        }
    }

    /// The result of `initialize`.
    pub(crate) fn greeting(&self) -> Value {
        /// The protocol's number for changes that are sent as edits.
        const INCREMENTAL: u8 = 2;
        let mut capabilities = json!({
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
            "hoverProvider": true,
            "inlayHintProvider": self.gets_hints,
        });
        if self.gets_actions {
            capabilities["codeActionProvider"] = true.into();
            capabilities["executeCommandProvider"] =
                json!({ "commands": [crate::report::COMMAND] });
        }
        json!({
            "serverInfo": { "name": "weave", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": capabilities,
        })
    }
}
