// The grammar, run by the engine that VS Code uses.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(readFileSync("ccsp.tmLanguage.json", "utf8")),
}).loadGrammar("source.ccsp");

/**
 * The pieces of a line whose scope begins so.
 * @param {string} scope
 * @param {string} line
 * @returns {string[]}
 */
function pieces(scope, line) {
  const { tokens } = grammar.tokenizeLine(line, textmate.INITIAL);
  return tokens.filter((token) => token.scopes.at(-1).startsWith(scope)).map((token) => line.slice(token.startIndex, token.endIndex));
}

test("each kind of word has its scope", () => {
  const line = 'theorem e1: hide{h}(Büro + tau.x1\' + t."a -- b".0) = tick by idem, my_law; -- by "hand"';
  assert.deepEqual(pieces("keyword.control", line), ["theorem", "by"]);
  assert.deepEqual(pieces("keyword.operator.word", line), ["hide"]);
  assert.deepEqual(pieces("entity.name.function", line), ["e1", "idem", "my_law"]);
  assert.deepEqual(pieces("entity.name.type", line), ["Büro"]);
  assert.deepEqual(pieces("constant.language", line), ["tau", "t"]);
  assert.deepEqual(pieces("variable", line), ["x1'"]);
  assert.deepEqual(pieces("string", line), ['"a -- b"']);
  assert.deepEqual(pieces("comment", line), ['-- by "hand"']);
});

test("a keyword in a chain of prefixes is an action", () => {
  assert.deepEqual(pieces("keyword.control", "proc P = in.left.qed + sum{i in 1..N}(proofs);"), ["proc", "in"]);
});

test("every keyword of the lexer is highlighted", () => {
  const lexer = readFileSync("../../src/syntax/lexer.rs", "utf8");
  const keywords = lexer.match(/^keywords! \{([^}]*)\}/m)[1].match(/(?<=")[a-z]+(?=")/g);
  assert.ok(keywords.includes("theorem"));
  assert.deepEqual(pieces("keyword", keywords.join("; ")), keywords);
});
