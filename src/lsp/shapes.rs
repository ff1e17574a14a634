//! The plain data of `ide`, converted to the types of the protocol.

use super::client::Client;
use super::messages::{CodeActionOrCommand, Location, SymbolInformation, WorkspaceEdit, to_json};
use crate::ide::{
    CodeAction, Completion, Document, Note, Problem, Sort, Symbol, highlights, symbols,
};
use crate::query::Role;
use crate::source::Span;
use crate::syntax::lexer::Keyword;
use lsp_types::notification::{DidChangeWatchedFiles, Notification as _};
use lsp_types::{
    CodeActionKind, CodeActionOptions, Command, CompletionItem, CompletionItemKind,
    CompletionOptions, Diagnostic, DiagnosticSeverity, DidChangeWatchedFilesRegistrationOptions,
    DocumentSymbol, ExecuteCommandOptions, FileSystemWatcher, GlobPattern, Hover, HoverContents,
    InlayHint, MarkupContent, MarkupKind, OneOf, Position, Range, Registration, RegistrationParams,
    SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensFullOptions,
    SemanticTokensLegend, SemanticTokensOptions, ServerCapabilities, SymbolKind,
    TextDocumentSyncKind, TextDocumentSyncOptions, TextEdit,
};

/// The legend of the semantic tokens. `token_type` gives indices into it.
const TOKEN_TYPES: [SemanticTokenType; 9] = [
    SemanticTokenType::KEYWORD,
    SemanticTokenType::MACRO,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::CLASS,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::NUMBER,
    SemanticTokenType::COMMENT,
];

/// The index in [`TOKEN_TYPES`] for a role. A comment has no role.
fn token_type(role: Option<Role>) -> u32 {
    match role {
        Some(Role::Keyword) => 0,
        Some(Role::Internal) => 1,
        Some(Role::Variable) => 2,
        Some(Role::Reason) => 3,
        Some(Role::Capitalised) => 4,
        Some(Role::Action) => 5,
        Some(Role::Quoted) => 6,
        Some(Role::Number) => 7,
        None => 8,
    }
}

/// The command that stands for a code action. Its argument is the edit.
pub const APPLY: &str = "ccsp.apply";

pub fn capabilities(client: &Client) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let tokens = SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: TOKEN_TYPES.into(),
            token_modifiers: Vec::new(),
        },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let mut capabilities = ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions::default()),
        definition_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(tokens.into()),
        ..Default::default()
    };
    if client.has_action_literals {
        let kinds = vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE];
        let options = CodeActionOptions {
            code_action_kinds: Some(kinds),
            ..Default::default()
        };
        capabilities.code_action_provider = Some(options.into());
    } else {
        capabilities.code_action_provider = Some(true.into());
        capabilities.execute_command_provider = Some(ExecuteCommandOptions {
            commands: vec![APPLY.into()],
            ..Default::default()
        });
    }
    capabilities
}

/// Asks the editor to say when a file that could be imported changes.
pub fn watcher_registration() -> RegistrationParams {
    let watcher = |pattern: &str| FileSystemWatcher {
        glob_pattern: GlobPattern::String(pattern.into()),
        kind: None,
    };
    let options = DidChangeWatchedFilesRegistrationOptions {
        watchers: vec![watcher("**/*.proof"), watcher("**/*.aut")],
    };
    RegistrationParams {
        registrations: vec![Registration {
            id: "imports".into(),
            method: DidChangeWatchedFiles::METHOD.into(),
            register_options: Some(to_json(options)),
        }],
    }
}

fn position(document: &Document, offset: u32) -> Position {
    let position = document.position(offset);
    Position::new(position.line, position.column)
}

pub fn range(document: &Document, span: Span) -> Range {
    Range {
        start: position(document, span.start),
        end: position(document, span.end),
    }
}

pub fn diagnostic(document: &Document, problem: &Problem) -> Diagnostic {
    let severity = if problem.is_error {
        DiagnosticSeverity::ERROR
    } else {
        DiagnosticSeverity::WARNING
    };
    Diagnostic {
        range: range(document, problem.span),
        severity: Some(severity),
        source: Some("ccsp".into()),
        message: problem.message.clone(),
        ..Default::default()
    }
}

/// One paragraph for each text. In Markdown, each is a block of code.
pub fn hover(client: &Client, document: &Document, span: Span, texts: &[String]) -> Hover {
    let texts = texts.iter().map(|text| text.trim_end());
    let contents = if client.has_markdown {
        MarkupContent {
            kind: MarkupKind::Markdown,
            value: texts.map(code_block).collect::<Vec<_>>().join("\n\n"),
        }
    } else {
        MarkupContent {
            kind: MarkupKind::PlainText,
            value: texts.collect::<Vec<_>>().join("\n\n"),
        }
    };
    Hover {
        contents: HoverContents::Markup(contents),
        range: Some(range(document, span)),
    }
}

/// The fence is longer than any run of backticks in the text, so that the text cannot close it.
fn code_block(text: &str) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat((longest_run + 1).max(3));
    format!("{fence}ccsp\n{text}\n{fence}")
}

pub fn inlay_hint(document: &Document, mark: &Note) -> InlayHint {
    InlayHint {
        position: position(document, mark.span.end),
        label: mark.text.clone().into(),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    }
}

pub fn action_kind(action: &CodeAction) -> CodeActionKind {
    if action.is_fix {
        CodeActionKind::QUICKFIX
    } else {
        CodeActionKind::REFACTOR_REWRITE
    }
}

pub fn action(
    client: &Client,
    document: &Document,
    uri: &str,
    action: &CodeAction,
) -> CodeActionOrCommand {
    let edits = action.edits.iter().map(|edit| TextEdit {
        range: range(document, edit.span),
        new_text: document.with_its_line_ends(&edit.text),
    });
    let edit = WorkspaceEdit {
        changes: [(uri.to_owned(), edits.collect())].into(),
    };
    let title = action.title.clone();
    if client.has_action_literals {
        let kind = action_kind(action);
        CodeActionOrCommand::CodeAction { title, kind, edit }
    } else {
        CodeActionOrCommand::Command(Command {
            title,
            command: APPLY.into(),
            arguments: Some(vec![to_json(edit)]),
        })
    }
}

pub fn completion(client: &Client, completion: Completion) -> CompletionItem {
    let if_known = |kind| {
        if client.completion_kinds.contains(&kind) {
            kind
        } else {
            CompletionItemKind::VALUE
        }
    };
    let kind = match completion.sort {
        Sort::Reason => CompletionItemKind::FUNCTION,
        Sort::Process => CompletionItemKind::CLASS,
        Sort::Keyword => CompletionItemKind::KEYWORD,
        Sort::Action => if_known(CompletionItemKind::ENUM_MEMBER),
        Sort::Constant => if_known(CompletionItemKind::CONSTANT),
    };
    CompletionItem {
        label: completion.word,
        kind: Some(kind),
        detail: Some(completion.detail),
        ..Default::default()
    }
}

/// The outline as a tree, in which the lemmas of a theorem are its children.
pub fn nested_outline(document: &Document) -> Vec<DocumentSymbol> {
    let mut items: Vec<DocumentSymbol> = Vec::new();
    for symbol in outlined_symbols(document) {
        #[expect(deprecated, reason = "the field `deprecated` has no default")]
        let item = DocumentSymbol {
            kind: symbol_kind(&symbol),
            detail: Some(Keyword::ALL[symbol.keyword as usize - 1].into()),
            range: range(document, extent(&symbol)),
            selection_range: range(document, symbol.span),
            name: symbol.name,
            children: Some(Vec::new()),
            tags: None,
            deprecated: None,
        };
        if symbol.keyword == Keyword::Have
            && let Some(theorem) = items.last_mut()
        {
            theorem.children.get_or_insert_default().push(item);
        } else {
            items.push(item);
        }
    }
    items
}

/// The outline as a list, in which the lemmas of a theorem follow it and name it as their
/// container.
pub fn flat_outline(document: &Document, uri: &str) -> Vec<SymbolInformation> {
    let mut items = Vec::new();
    let mut container = String::new();
    for symbol in outlined_symbols(document) {
        let container_name = if symbol.keyword == Keyword::Have {
            Some(container.clone())
        } else {
            container = symbol.name.clone();
            None
        };
        items.push(SymbolInformation {
            kind: symbol_kind(&symbol),
            location: Location {
                uri: uri.to_owned(),
                range: range(document, extent(&symbol)),
            },
            name: symbol.name,
            container_name,
        });
    }
    items
}

fn outlined_symbols(document: &Document) -> Vec<Symbol> {
    // The protocol forbids a blank name.
    let is_blank = |name: &str| name.chars().all(|c| c.is_whitespace() || c == '\u{feff}');
    let mut symbols = symbols(&document.source.text);
    symbols.retain(|symbol| symbol.keyword != Keyword::Import && !is_blank(&symbol.name));
    symbols
}

fn symbol_kind(symbol: &Symbol) -> SymbolKind {
    match symbol.keyword {
        Keyword::Proc | Keyword::As => SymbolKind::CLASS,
        Keyword::Const => SymbolKind::CONSTANT,
        Keyword::Property | Keyword::Answer => SymbolKind::PROPERTY,
        _ => SymbolKind::FUNCTION,
    }
}

/// The text that an entry of the outline covers: its whole item, or the statement of a lemma.
fn extent(symbol: &Symbol) -> Span {
    if symbol.keyword == Keyword::Have {
        symbol.head
    } else {
        symbol.item
    }
}

/// The protocol gives the place of each token relative to the start of the previous one.
pub fn semantic_tokens(document: &Document) -> SemanticTokens {
    let mut data = Vec::new();
    let mut previous = Position::new(0, 0);
    for (span, role) in highlights(&document.source.text) {
        let Range { start, end } = range(document, span);
        let delta_start = if start.line == previous.line {
            start.character - previous.character
        } else {
            start.character
        };
        data.push(SemanticToken {
            delta_line: start.line - previous.line,
            delta_start,
            length: end.character.saturating_sub(start.character),
            token_type: token_type(role),
            token_modifiers_bitset: 0,
        });
        previous = start;
    }
    SemanticTokens {
        result_id: None,
        data,
    }
}
