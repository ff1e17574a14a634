import Lean.Data.Json
import Ccsp.Spec.Certificate

/-!
# A certificate from its JSON

The format is that of `docs/certificates.md`. Nothing is proved about this file, so it is part of
what must be trusted. It copies each field to the constructor of the same name. It also refuses what
could be printed as something else: a variable with a misleading name, or one that has no equation.
-/

namespace Ccsp.Program

open Lean (Json)

abbrev Read := Except String

def latestVersion := 5

def theoryNames : List (String × Theory) :=
  [("reactive", .reactive), ("tbranching", .tbranching), ("concrete", .concrete),
    ("strong_reactive", .strongReactive), ("strong", .strong)]

/-- Lean's parser recurses as deep as the brackets go, and computes a number such as `1e999999999`.
A certificate has neither, so text with them is refused before it is parsed. -/
def checkShallow (bytes : ByteArray) : Read Unit := do
  let mut depth := 0
  let mut digits := 0
  let mut inString := false
  let mut isEscaped := false
  for byte in bytes do
    let c := Char.ofUInt8 byte
    if isEscaped then isEscaped := false
    else if inString then
      isEscaped := c = '\\'
      inString := c ≠ '"'
    else
      if digits > 19 || digits > 0 && (c = 'e' || c = 'E' || c = '.') then
        throw "it has a number that is too long, or is no integer"
      digits := if c.isDigit then digits + 1 else 0
      inString := c = '"'
      if c = '[' || c = '{' then depth := depth + 1
      if c = ']' || c = '}' then depth := depth - 1
      if depth > 16 then throw "its brackets are nested too deeply"

def list {α : Type} (item : Json → Read α) (json : Json) : Read (List α) := do
  (← json.getArr?).toList.mapM item

def pair {α β : Type} (first : Json → Read α) (second : Json → Read β) : Json → Read (α × β)
  | .arr #[a, b] => return (← first a, ← second b)
  | _ => throw "a pair was expected"

abbrev place := Json.getNat?

/-- Whether a name is one of the stems, with any digits and primes after it. -/
def isNumbered (stems : List String) (name : String) : Bool :=
  stems.contains
    (String.ofList (name.toList.reverse.dropWhile fun c => c.isDigit || c = '\'').reverse)

def isActionVariable := isNumbered ["alpha", "beta"]

/-- Characters that a reader would overlook, or take for a space. -/
def isUnseen (c : Char) : Bool :=
  [(0xad, 0xad), (0x34f, 0x34f), (0x61c, 0x61c), (0x115f, 0x1160), (0x1680, 0x1680),
    (0x17b4, 0x17b5),
    (0x180b, 0x180f), (0x2000, 0x200f), (0x2028, 0x202f), (0x205f, 0x206f), (0x3000, 0x3000),
    (0x3164, 0x3164), (0xfe00, 0xfe0f), (0xfeff, 0xfeff), (0xffa0, 0xffa0), (0xe0000, 0xe0fff)].any
    fun (first, last) => first ≤ c.toNat && c.toNat ≤ last

/-- A variable's name must not print as something else. -/
def variableName (fits : String → Bool) (json : Json) : Read String := do
  let name ← json.getStr?
  let isLetter (c : Char) := c.isAlphanum || c = '_' || c = '\'' || c.toNat ≥ 0xaa && !isUnseen c
  unless !name.isEmpty && !name.front.isDigit && name.all isLetter && fits name do
    throw s!"{name.quote} cannot name this kind of variable"
  return name

/-- The process parameters of a family are numbered, as in `%0`. -/
def processName (json : Json) : Read String := do
  if let '%' :: digits := (← json.getStr?).toList then
    if digits.all (·.isDigit) then return ← json.getStr?
  variableName (fun name => name ≠ "tau" && name ≠ "t" && !isActionVariable name) json

def capitalised := variableName fun name => name.front.isUpper || name.front.toNat ≥ 0xaa

/-- `"kind"`, or `{"kind": content}`. -/
def tagged : Json → Read (String × Json)
  | .str kind => pure (kind, .null)
  | .obj fields => match fields.toList with
    | [field] => pure field
    | _ => throw "an object with one field was expected"
  | _ => throw "a string or an object was expected"

def comparisons : List (String × Comparison) :=
  [("=", .equal), ("!=", .unequal), ("<", .less), ("<=", .atMost), (">", .greater),
    (">=", .atLeast)]

def range (json : Json) : Read Range := do
  match ← tagged json with
  | ("naturals", .null) => return .naturals
  | ("integers", .null) => return .integers
  | ("lists", elements) => return .lists (← list Json.getStr? elements)
  | ("members", elements) =>
    let first :: others ← list Json.getStr? elements | throw "an unknown has no values"
    return .members first others
  | (kind, _) => throw s!"there is no range {kind.quote} of this form"

def unknown (json : Json) : Read Unknown := do
  let (name, within) ← pair (variableName fun _ => true) range json
  return ⟨name, within⟩

def member : Json → Read (Member Ref)
  | .arr #[name, _, parameters, body] =>
    return ⟨← capitalised name, ← list unknown parameters, ← place body⟩
  | _ => throw "a member of a family was expected"

def object (json : Json) : Read Object := do
  match ← tagged json with
  | ("tau", .null) => return .tau
  | ("timeout", .null) => return .timeout
  | ("action", .str name) => return .action name
  | ("action_variable", name) => return .actionVariable (← variableName isActionVariable name)
  | ("set", .arr #[actions, names]) => return .set (← list place actions) (← list capitalised names)
  | ("renaming", pairs) => return .renaming (← list (pair place (list place)) pairs)
  | ("renaming_variable", name) => return .renamingVariable (← capitalised name)
  | ("condition", .arr #[α, .bool isMember, S]) =>
    return .condition (← place α) isMember (← place S)
  | ("subset", .arr #[S, T]) => return .subset (← place S) (← place T)
  | ("disjoint", .arr #[S, T]) => return .disjoint (← place S) (← place T)
  | ("context", .arr #[.str name, conditions]) =>
    let some theory := theoryNames.lookup name | throw s!"there is no theory {name.quote}"
    return .context theory (← list place conditions)
  | ("hypotheses", .arr #[context, equations]) =>
    return .hypotheses (← place context) (← list (pair Json.getStr? (pair place place)) equations)
  | ("specification", equations) =>
    return .specification (← list (pair Json.getStr? place) equations).toArray
  | ("nil", .null) => return .nil
  | ("variable", name) => return .processVariable (← processName name)
  | ("bound", .arr #[up, index]) => return .bound (← place up) (← place index)
  | ("prefix", .arr #[α, P]) => return .pre (← place α) (← place P)
  | ("sum", .arr #[P, Q]) => return .sum (← place P) (← place Q)
  | ("parallel", .arr #[S, P, Q]) => return .parallel (← place S) (← place P) (← place Q)
  | ("hide", .arr #[I, P]) => return .hide (← place I) (← place P)
  | ("rename", .arr #[R, P]) => return .rename (← place R) (← place P)
  | ("theta", .arr #[L, U, P]) => return .theta (← place L) (← place U) (← place P)
  | ("psi", .arr #[X, P]) => return .psi (← place X) (← place P)
  | ("recursion", .arr #[spec, index]) => return .recursion (← place spec) (← place index)
  | ("unknown", u) => return .unknown (← unknown u)
  | ("number", .arr #[constant, multiples]) =>
    return .number (← constant.getInt?) (← list (pair Json.getInt? place) multiples)
  | ("length", q) => return .length (← place q)
  | ("element", .str name) => return .element name
  | ("join", lists) => return .join (← list place lists)
  | ("head", q) => return .head (← place q)
  | ("tail", q) => return .tail (← place q)
  | ("test", .arr #[left, .str sign, right]) =>
    let some comparison := comparisons.lookup sign | throw s!"there is no comparison {sign.quote}"
    return .test (← place left) comparison (← place right)
  | ("value", .arr #[values, data]) => return .value (← range values) (← place data)
  | ("guard", .arr #[test, P]) => return .guard (← place test) (← place P)
  | ("call", .arr #[up, index, data]) =>
    return .call (← place up) (← place index) (← list place data)
  | ("family", .arr #[names, members]) =>
    return .family (← list processName names) (← list member members)
  | ("instance", .arr #[F, index, data, processes]) =>
    return .instance_ (← place F) (← place index) (← list place data) (← list place processes)
  | ("induction", .arr #[context, .arr #[own, left, right], u, value]) =>
    return .induction (← place context) (← place own) (← place left) (← place right) (← unknown u)
      (← place value)
  | (kind, _) => throw s!"there is no object {kind.quote} of this form"

def values := list (pair Json.getStr? place)

def split (json : Json) : Read Split := do
  match ← tagged json with
  | ("test", test) => return .test (← place test)
  | ("shapes", u) => return .shapes (← unknown u)
  | ("from", .arr #[u, least]) => return .from_ (← unknown u) (← place least)
  | (kind, _) => throw s!"there is no split {kind.quote} of this form"

def coverPart (json : Json) : Read CoverPart := do
  match ← tagged json with
  | ("split", how) => return .split (← split how)
  | ("uses", uses) => return .uses (← list (pair place values) uses)
  | (kind, _) => throw s!"there is no part {kind.quote} of a cover"

def coveredPair : Json → Read CoveredPair
  | .arr #[.arr #[left, right], tests, cover] =>
    return ⟨← place left, ← place right, ← list place tests, ← list coverPart cover⟩
  | _ => throw "a pair with tests and a cover was expected"

def rule (json : Json) : Read Rule := do
  match ← tagged json with
  | ("axiom", .arr #[.str name, bindings]) => return .law name (← values bindings)
  | ("reflexivity", t) => return .reflexivity (← place t)
  | ("symmetry", .null) => return .symmetry
  | ("transitivity", .null) => return .transitivity
  | ("aci", .arr #[left, right]) => return .aci (← place left) (← place right)
  | ("congruence", .arr #[left, right]) => return .congruence (← place left) (← place right)
  | ("recursion", .arr #[left, right, .arr #[ours, theirs]]) =>
    return .recursion (← place left) (← place right) (← list processName ours).toArray
      (← list processName theirs).toArray
  | ("instantiate", bindings) => return .instantiate (← values bindings)
  | ("cases", c) => return .cases (← place c)
  | ("vacuous", .arr #[left, right]) => return .vacuous (← place left) (← place right)
  | ("rsp", .arr #[spec, index]) => return .rsp (← place spec) (← place index)
  | ("raa", .null) => return .raa
  | ("assumption", .arr #[_, _, _]) => return .assumption
  | ("hypothesis", index) => return .hypothesis (← place index)
  | ("discharge", .null) => return .discharge
  | ("colouring", .arr #[left, right, colours]) =>
    return .colouring (← place left) (← place right) (← list place colours).toArray
  | ("pairs", pairs) => return .pairs (← list (pair place place) pairs)
  | ("bisimulation", pairs) => return .bisimulation (← list (pair place place) pairs)
  | ("steps", t) => return .steps (← place t)
  | ("guard", t) => return .guard (← place t)
  | ("split", .arr #[.arr #[left, right], how]) =>
    return .split (← place left) (← place right) (← split how)
  | ("induction", .arr #[.arr #[left, right], u, .str element]) =>
    return .induction (← place left) (← place right) (← unknown u) element
  | ("induction_hypothesis", .null) => return .inductionHypothesis
  | ("family_rsp", .arr #[F, index, measures]) =>
    return .familyRsp (← place F) (← place index) (← list place measures)
  | ("covering", .arr #[.arr #[left, right], .bool isStrong, root, pairs]) =>
    return .covering (← place left) (← place right) isStrong (← list coverPart root)
      (← list coveredPair pairs)
  | (kind, _) => throw s!"there is no rule {kind.quote} of this form"

def inference : Json → Read Inference
  | .arr #[context, json, .arr premises] =>
    return ⟨← place context, ← rule json, ← premises.mapM place⟩
  | _ => throw "a context, a rule and premises were expected"

def numbered {α : Type} (what : String) (item : Json → Read α) (json : Json) : Read (Array α) := do
  (← json.getArr?).mapIdxM fun place json => (item json).mapError (s!"{what} {place}: {·}")

/-- Each bound variable must have an equation. An object *needs*, for each specification around it
from the nearest outwards, that this has more equations than some number. -/
def checkBinders (objects : Array Object) : Read Unit := do
  let rec join : List (Nat × Nat) → List (Nat × Nat) → List (Nat × Nat)
    | [], needs | needs, [] => needs
    | (up, index) :: rest, (up', index') :: rest' =>
      if up < up' then (up, index) :: join rest ((up', index') :: rest')
      else if up' < up then (up', index') :: join ((up, index) :: rest) rest'
      else (up, max index index') :: join rest rest'
  let mut needs : Array (List (Nat × Nat)) := #[]
  for object in objects do
    let of (place : Ref) := needs.getD place []
    let own ← match object with
      | .bound up index => pure [(up, index)]
      -- No specification has an equation for a call.
      | .call up .. => pure [(up, 2 ^ 64)]
      | .guard _ P => pure (of P)
      | .pre _ P | .hide _ P | .rename _ P | .theta _ _ P | .psi _ P | .recursion P _ => pure (of P)
      | .sum P Q | .parallel _ P Q => pure (join (of P) (of Q))
      | .specification equations =>
        let all := equations.foldl (fun all (_, body) => join all (of body)) []
        if all.any fun (up, index) => up = 0 && index ≥ equations.size then
          throw s!"object {needs.size}: a variable of a specification has no equation"
        pure ((all.filter (·.1 > 0)).map fun (up, index) => (up - 1, index))
      | _ => pure []
    if own.length > 1000 then
      throw s!"object {needs.size}: it uses the variables of more than 1000 specifications"
    needs := needs.push own

def parse (bytes : ByteArray) : Read Json := do
  let hasByteOrderMark := bytes.extract 0 3 == ⟨#[0xef, 0xbb, 0xbf]⟩
  let bytes := if hasByteOrderMark then bytes.extract 3 bytes.size else bytes
  checkShallow bytes
  let some text := String.fromUTF8? bytes | throw "it is not in UTF-8"
  Json.parse text

def certificate (json : Json) : Read Certificate := do
  let field (json : Json) (name : String) := (json.getObjVal? name).mapError fun _ =>
    s!"it has no field `{name}`"
  unless (← field json "format") == "ccsp-certificate" do
    throw "its format is not `ccsp-certificate`"
  let version ← place (← field json "version")
  unless 1 ≤ version && version ≤ latestVersion do
    throw s!"it has version {version}, and this checker reads versions 1 to {latestVersion}"
  let claim ← field json "claim"
  let objects ← numbered "object" object (← field json "objects")
  checkBinders objects
  return {
    claim := {
      objects
      context := ← place (← field claim "context")
      left := ← place (← field claim "left")
      right := ← place (← field claim "right") }
    steps := ← numbered "step" inference (← field json "steps") }

end Ccsp.Program
