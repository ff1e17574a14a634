import Ccsp.Checker.Definitions
import Ccsp.Checker.Table
import Ccsp.Paper.Definitions

/-!
# Reading the objects that are about data and families
-/

namespace Ccsp.Checker

theorem Paired.map_eq {α β : Type} {γ} {R : α → β → Prop} {as bs} (h : Paired R as bs) {f : α → γ}
    {g}
    (same : ∀ a b, R a b → f a = g b) : as.map f = bs.map g := by
  induction h with
  | nil => rfl
  | cons head _ ih => simp [same _ _ head, ih]

theorem Paired.getElem? {α β : Type} {R : α → β → Prop} {as bs} (h : Paired R as bs) (i : Nat) :
    as[i]? = none ∧ bs[i]? = none ∨ ∃ a b, as[i]? = some a ∧ bs[i]? = some b ∧ R a b := by
  induction h generalizing i with
  | nil => simp
  | cons head _ ih => cases i; simp [head]; simpa using ih _

/-- The most symbols in a number or a list, and in the hypotheses of some inductions. -/
def mostDataSymbols := 1000000

def checkSize (size : Nat) : M Unit := do
  spend size
  if size > mostDataSymbols then throw (.limit s!"it has more than {mostDataSymbols} symbols")

namespace Table

variable {objects : Array Object} (table : Table objects)

def ofData {object} (d : Data) (h : ∀ ρ, (object.meaning table.earlier ρ).datum = d.eval ρ) :
    M (table.EntryOf object) := do
  checkSize d.size
  return ⟨.data d, h⟩

def allData (places : List Ref) : M { data : List Data //
    ∀ ρ, (places.map fun place => (table.earlier ρ place).datum) = data.map (·.eval ρ) } := do
  let ⟨data, paired⟩ ← mapEach table.data places
  return ⟨data, fun ρ => paired.map_eq fun _ _ h => h ρ⟩

def readNumber (constant : Int) (multiples : List (Int × Ref)) :
    M (table.EntryOf (.number constant multiples)) := do
  let ⟨parts, paired⟩ ← mapEach (as := multiples) (R := fun m (part : Int × Number) =>
      ∀ ρ, m.1 * (table.earlier ρ m.2).datum.toNumber = part.1 * part.2.eval ρ) fun m => do
    let ⟨n, h⟩ ← table.number m.2
    return ⟨(m.1, n), by simp [h]⟩
  table.ofData (.number (.sum constant parts)) fun ρ => by
    simp [Object.meaning, paired.map_eq fun _ _ h => h ρ]

def readJoin (lists : List Ref) : M (table.EntryOf (.join lists)) := do
  let ⟨parts, paired⟩ ← mapEach table.list lists
  have joined ρ (parts : List Items) :
      (parts.foldr (· ++ ·) Items.nil).eval ρ = (parts.map (·.eval ρ)).flatten := by
    induction parts <;> simp [*]
  table.ofData (.list (parts.foldr (· ++ ·) .nil)) fun ρ => by
    rw [Object.meaning, Data.eval, joined, List.flatMap, paired.map_eq fun _ _ h =>
      congrArg Datum.toList (h ρ)]
    rfl

def readTest (left : Ref) (comparison : Comparison) (right : Ref) :
    M (table.EntryOf (.test left comparison right)) := do
  match ← table.data left, ← table.data right with
  | ⟨.number a, isLeft⟩, ⟨.number b, isRight⟩ =>
    return ⟨.condition (.test (.numbers a comparison b)), fun ρ => by
      simp only [Object.meaning, isLeft, isRight]; rfl⟩
  | ⟨.list a, isLeft⟩, ⟨.list b, isRight⟩ =>
    if h : comparison = .equal ∨ comparison = .unequal then
      return ⟨.condition (.test (.lists a (comparison = .equal) b)), fun ρ => by
        rcases h with h | h <;> simp [Object.meaning, isLeft, isRight, h]⟩
    throw (.damaged "lists have no order")
  | _, _ => throw (.damaged "it compares a number with a list")

def readFamily (names : List String) (members : List (Member Ref)) :
    M (table.EntryOf (.family names members)) := do
  let ⟨read, paired⟩ ← mapEach (as := members) (R := fun member (read : Member Term) =>
      member.parameters = read.parameters ∧ ∀ ρ,
        (table.earlier ρ member.body).process = ⟦read.body⟧ρ)
    fun member => do
      let ⟨body, h⟩ ← table.term member.body
      return ⟨{ member with body }, rfl, h⟩
  return ⟨.family names read.toArray, fun ρ f => funext fun i => by
    obtain ⟨ours, theirs⟩ | ⟨_, _, ours, theirs, h⟩ := paired.getElem? (Call.ofNumber i).member <;>
      simp [Object.meaning, Members.specification, Members.solution, Members.inside, Members.get,
        *]⟩

def readInstance (family : Ref) (member : Nat) (data processes : List Ref) :
    M (table.EntryOf (.instance_ family member data processes)) := do
  let ⟨(names, members), means⟩ ← table.family family
  let ⟨earlier⟩ ← ensure (family < table.entries.size) "an instance has no family"
  let ⟨F, isFamily⟩ ←
    define objects family names members (by simpa [Table.earlier, earlier] using means)
  let ⟨data, isData⟩ ← table.allData data
  let ⟨processes, paired⟩ ← mapEach table.term processes
  _ ← ensure (member < members.size ∧ processes.length = names.length) "an instance fits no member"
  _ ← Assignment.of (members.get member).parameters data
  table.ofTerm ((Op.instance_ F member data).on (.of processes.toArray)) fun ρ => by
    simp only [Object.meaning, isData, Op.eval_on, Op.apply, ← isFamily ρ, Proc.recursion.injEq,
      and_true]
    rw [Table.earlier, if_pos earlier]
    congr; funext i
    obtain ⟨ours, theirs⟩ | ⟨_, _, ours, theirs, h⟩ := paired.getElem? i
    · simp [ours, theirs]
    · simp [ours, theirs, h]

def readInduction (context own left right : Ref) (u : Unknown) (value : Ref) :
    M (table.EntryOf (.induction context own left right u value)) := do
  let ⟨C, isContext⟩ ← table.context context
  let ⟨D, isOwn⟩ ← table.context own
  let ⟨left, isLeft⟩ ← table.term left
  let ⟨right, isRight⟩ ← table.term right
  let ⟨value, isValue⟩ ← table.data value
  let ⟨same⟩ ← ensure (D.theory = C.theory) "the hypothesis of an induction is of another theory"
  let inductions :=
    Inductions.more ⟨D.conditions, D.hypotheses, left, right, u⟩ D.inductions value C.inductions
  checkSize inductions.size
  return ⟨.context { C with inductions }, fun ρ => ⟨(isContext ρ).1, by
    simp only [Object.meaning, isContext ρ, (isOwn _).2, isLeft, isRight, isValue, equal_iff, same,
      Setting.admits_iff, inductions, Inductions.Hold, and_assoc, and_imp]⟩⟩

end Table

end Ccsp.Checker
