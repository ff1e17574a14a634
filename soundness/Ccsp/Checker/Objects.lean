import Ccsp.Checker.DataObjects

/-!
# Reading the objects

They are read in order, each into an entry of the table.
-/

namespace Ccsp.Checker

namespace Table

variable {objects : Array Object} (table : Table objects)

def readRenaming (pairs : List (Ref × List Ref)) : M (table.EntryOf (.renaming pairs)) := do
  let Reads (pair : Ref × List Ref) (read : Name × List Name) :=
    (∀ ρ, (table.earlier ρ pair.1).action = .visible read.1) ∧
      ∀ ρ b, (∃ image ∈ pair.2, (table.earlier ρ image).action = .visible b) ↔ b ∈ read.2
  let ⟨read, paired⟩ ← mapEach (R := Reads) (as := pairs) fun pair => do
    let ⟨a, isSource⟩ ← table.visible pair.1
    let ⟨images, paired⟩ ← mapEach table.visible pair.2
    return ⟨(a, images), isSource, fun ρ b => by have := paired.left; have := paired.right; grind⟩
  return ⟨.renaming_ (.of (read.map (·.1)) (read.flatMap fun pair => pair.2.map (pair.1, ·))),
      fun ρ => by
    ext a b
    simp only [Object.meaning, Renaming.of, Renaming.eval, mem_sorted, List.mem_flatMap,
      List.mem_map]
    refine or_congr ⟨?_, ?_⟩ (and_congr_left' ⟨?_, ?_⟩)
    · rintro ⟨pair, member, source, image⟩
      obtain ⟨other, member, reads⟩ := paired.left pair member
      exact ⟨other, member, b, (reads.2 ρ b).mp image, by simpa [reads.1 ρ] using source⟩
    · rintro ⟨other, member, _, image, ⟨⟩⟩
      obtain ⟨pair, member, reads⟩ := paired.right other member
      exact ⟨pair, member, reads.1 ρ, (reads.2 ρ _).mpr image⟩
    · rintro unlisted ⟨other, member, rfl⟩
      obtain ⟨pair, member, reads⟩ := paired.right other member
      exact unlisted pair member (reads.1 ρ)
    · intro unlisted pair member source
      obtain ⟨other, member, reads⟩ := paired.left pair member
      exact unlisted ⟨other, member, by simpa [reads.1 ρ] using source⟩⟩

def readSpecification (equations : Array (String × Ref)) :
    M (table.EntryOf (.specification equations)) := do
  let ⟨bodies, paired⟩ ←
    mapEach (fun (equation : String × Ref) => table.term equation.2) equations.toList
  let ⟨shared, isShared⟩ ← (Args.of bodies.toArray).share
  return ⟨.specification shared, fun ρ => funext fun i => by
    simp only [Object.meaning, isShared, Args.get_of, List.getElem?_toArray]
    cases found : equations[i]? with
    | some equation => exact paired.getElem (by simpa using found) _ ρ
    | none => rw [List.getElem?_eq_none (by simpa [← paired.length] using found)]; simp⟩

def readHypotheses (context : Ref) (equations : List (String × Ref × Ref)) :
    M (table.EntryOf (.hypotheses context equations)) := do
  let ⟨C, isContext⟩ ← table.context context
  let Reads (h : String × Ref × Ref) (read : Term × Term) := ∀ ρ,
    (table.earlier ρ h.2.1).process = ⟦read.1⟧ρ ∧ (table.earlier ρ h.2.2).process = ⟦read.2⟧ρ
  let ⟨read, paired⟩ ← mapEach (R := Reads) (as := equations) fun h => do
    let ⟨left, isLeft⟩ ← table.term h.2.1
    let ⟨right, isRight⟩ ← table.term h.2.2
    _ ← left.checkClosed
    _ ← right.checkClosed
    return ⟨(left, right), fun ρ => ⟨isLeft ρ, isRight ρ⟩⟩
  spend C.hypotheses.length
  return ⟨.context { C with hypotheses := C.hypotheses ++ read }, fun ρ => ⟨(isContext ρ).1, by
    simp only [Object.meaning, isContext ρ, Setting.admits_iff, equal_iff, List.forall_mem_append,
      and_assoc]
    refine and_congr_right' (and_congr_right'
      (and_comm.trans <| and_congr_left' ⟨fun all h member => ?_, fun all h member => ?_⟩))
    · obtain ⟨_, member, reads⟩ := paired.right h member
      simpa only [reads ρ] using all _ member
    · obtain ⟨_, member, reads⟩ := paired.left h member
      simpa only [reads ρ] using all _ member⟩⟩

def read : (object : Object) → M (table.EntryOf object)
  | .tau => pure ⟨.action .tau, fun _ => rfl⟩
  | .timeout => pure ⟨.action .timeout, fun _ => rfl⟩
  | .action a => pure ⟨.action (.const (.visible a)), fun _ => rfl⟩
  | .actionVariable α => pure ⟨.action (.var α), fun _ => rfl⟩
  | .set places setVariables => do
    let ⟨actions, paired⟩ ← mapEach table.action places
    return ⟨.set (.of actions setVariables), fun ρ => by
      have := paired.left; have := paired.right
      ext α; simp only [Object.meaning, SetTerm.eval_of]; grind⟩
  | .renaming pairs => table.readRenaming pairs
  | .renamingVariable R => pure ⟨.renaming_ (.var R), fun _ => rfl⟩
  | .condition α isMember S => do
    let ⟨α, isAction⟩ ← table.action α
    let ⟨S, isSet⟩ ← table.set S
    return ⟨.condition (.member α isMember S), by simp [Object.meaning, isAction, isSet]⟩
  | .subset S T => do
    let ⟨S, left⟩ ← table.set S
    let ⟨T, right⟩ ← table.set T
    return ⟨.condition (.sets S true T), by simp [Object.meaning, left, right]⟩
  | .disjoint S T => do
    let ⟨S, left⟩ ← table.set S
    let ⟨T, right⟩ ← table.set T
    return ⟨.condition (.sets S false T), by simp [Object.meaning, left, right]⟩
  | .context th places => do
    let ⟨Γ, paired⟩ ← mapEach table.condition places
    return ⟨.context { theory := th, conditions := Γ }, fun ρ => ⟨rfl, by
      have := paired.left; have := paired.right
      simp only [Object.meaning, Setting.admits_iff, Meets, Inductions.Hold]; grind⟩⟩
  | .hypotheses context equations => table.readHypotheses context equations
  | .specification equations => table.readSpecification equations
  | .nil => table.ofTerm .nil (by simp [Object.meaning])
  | .processVariable x => table.ofTerm (.var x) (by simp [Object.meaning])
  | .bound up index => table.ofTerm (.bound up index) (by simp [Object.meaning])
  | .pre α P => do
    let ⟨α, isAction⟩ ← table.action α
    let ⟨P, h⟩ ← table.term P
    table.ofTerm (.pre α P) (by simp [Object.meaning, isAction, h])
  | .sum P Q => do
    let ⟨P, left⟩ ← table.term P
    let ⟨Q, right⟩ ← table.term Q
    table.ofTerm (.sum P Q) (by simp [Object.meaning, left, right])
  | .parallel S P Q => do
    let ⟨S, isSet⟩ ← table.visibles S
    let ⟨P, left⟩ ← table.term P
    let ⟨Q, right⟩ ← table.term Q
    table.ofTerm (.par S P Q) (by simp [Object.meaning, isSet, left, right])
  | .hide I P => do
    let ⟨I, isSet⟩ ← table.visibles I
    let ⟨P, h⟩ ← table.term P
    table.ofTerm (.hide I P) (by simp [Object.meaning, isSet, h])
  | .rename R P => do
    let ⟨R, isRenaming⟩ ← table.renaming_ R
    let ⟨P, h⟩ ← table.term P
    table.ofTerm (.rename R P) (by simp [Object.meaning, isRenaming, h])
  | .theta L U P => do
    let ⟨L, lower⟩ ← table.visibles L
    let ⟨U, upper⟩ ← table.visibles U
    let ⟨P, h⟩ ← table.term P
    table.ofTerm (.theta L U P) (by simp [Object.meaning, lower, upper, h])
  | .psi X P => do
    let ⟨X, isSet⟩ ← table.visibles X
    let ⟨P, h⟩ ← table.term P
    table.ofTerm (.psi X P) (by simp [Object.meaning, isSet, h])
  | .recursion spec index => do
    let ⟨bodies, h⟩ ← table.specification spec
    if index ≥ bodies.items.size then throw (.damaged "a recursion has no such equation")
    return ⟨.term ((Op.recursion index).on bodies), by simp [Object.meaning, h]⟩
  | .unknown u => table.ofData (.unknown u) (by simp [Object.meaning])
  | .number constant multiples => table.readNumber constant multiples
  | .length list => do
    let ⟨items, h⟩ ← table.list list
    table.ofData (.number items.length) (by simp [Object.meaning, h])
  | .element name => table.ofData (.list (.element name .nil)) (by simp [Object.meaning])
  | .join lists => table.readJoin lists
  | .head list => do
    let ⟨items, h⟩ ← table.list list
    table.ofData (.list items.first) (by simp [Object.meaning, h])
  | .tail list => do
    let ⟨items, h⟩ ← table.list list
    table.ofData (.list items.afterFirst) (by simp [Object.meaning, h])
  | .test left comparison right => table.readTest left comparison right
  | .value range d => return ⟨.value range (← table.data d), fun _ => trivial⟩
  | .guard c P => do
    let ⟨test, isTest⟩ ← table.test c
    let ⟨P, h⟩ ← table.term P
    table.ofTerm ((Op.guard test).on (.of #[P])) fun ρ => by
      by_cases holds : test.eval ρ <;> simp [Object.meaning, isTest, h, holds]
  | .call up member data => do
    let ⟨data, h⟩ ← table.allData data
    table.ofTerm ((Op.call up member data).on (.of #[])) (by simp [Object.meaning, h])
  | .family names members => table.readFamily names members
  | .instance_ F member data processes => table.readInstance F member data processes
  | .induction C own left right u d => table.readInduction C own left right u d

end Table

/-- Says where in the certificate the checker has stopped. -/
@[inline] def within {α} (place : Unit → String) (work : M α) : M α :=
  tryCatch work fun
    | .damaged problem => throw (.damaged s!"{place ()}: {problem}")
    | .refused reason => refuse s!"{place ()}: {reason}"
    | .limit what => throw (.limit s!"{place ()}: {what}")
    | .undetermined _ =>
      refuse s!"{place ()}: it depends on a condition that the context leaves open"

def Table.extend {objects} : (count : Nat) → Table objects → M (Table objects)
  | 0, table => pure table
  | count + 1, table@h:⟨entries, means⟩ => do
    match found : objects[entries.size]? with
    | none => return table
    | some object =>
      let place := entries.size
      let ⟨entry, isEntry⟩ ← within (fun _ => s!"object {place}") (table.read object)
      extend count ⟨entries.push entry, fun i _ ρ => by
        rw [Array.getElem_push]
        split
        · exact means i ‹_› ρ
        · obtain rfl : i = entries.size := by grind
          rw [meanings, found]
          subst h
          exact isEntry ρ⟩

def Table.of (objects : Array Object) : M (Table objects) :=
  extend objects.size ⟨#[], nofun⟩

end Ccsp.Checker
