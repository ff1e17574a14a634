import Ccsp.Checker.Variables

/-!
# Sums, and the laws of choice

The checker compares terms modulo `aci` wherever the kernel compares them exactly. So the order and
the brackets of a computed sum do not matter to it. Two terms are equal by `aci` if they have the
same normal form, in which each sum is flat, sorted and without repeats.
-/

namespace Ccsp.Checker

open Std

/-- A property that a sum has just if one of its summands does. Having a certain transition is
one. -/
structure Additive (φ : Proc → Prop) : Prop where
  nil : ¬φ .nil
  sum : ∀ P Q, φ (.sum P Q) ↔ φ P ∨ φ Q

theorem additive_step {α Z} : Additive (Step · α Z) := ⟨by simp, by simp⟩

/-- `P` is the sum of the `parts`, in some order and with some brackets. -/
def IsSumOf {ι : Type} (P : Proc) (parts : ι → Proc) : Prop :=
  ∀ φ, Additive φ → (φ P ↔ ∃ i, φ (parts i))

theorem IsSumOf.equalInside {ι P Q n} {f g : ι → Proc} (left : IsSumOf P f) (right : IsSumOf Q g)
    (parts : ∀ i, EqualInside .strong n (f i) (g i)) : EqualInside .strong n P Q := by
  induction n generalizing P Q f g with
  | zero =>
    have half {P Q} {f g : ι → Proc} (left : IsSumOf P f) (right : IsSumOf Q g)
        (parts : ∀ i, Strong (f i) (g i)) : FirstSteps .strong (Bisim .strong) P Q := fun _ step =>
      have ⟨i, step⟩ := (left _ additive_step).mp step
      have ⟨Q', step, next⟩ := (parts i).step step
      ⟨Q', (right _ additive_step).mpr ⟨i, step⟩, next.bisim⟩
    exact ⟨half left right parts, half right left (Rooted.symm <| parts ·)⟩
  | succ n ih =>
    intro values valid
    have subst {P} {f : ι → Proc} (h : IsSumOf P f) :
        IsSumOf (P.subst values n) (f · |>.subst values n) :=
      fun φ additive => h (φ <| ·.subst values n) ⟨additive.nil, fun _ _ => additive.sum _ _⟩
    exact ih (subst left) (subst right) (parts · values valid)

theorem IsSumOf.replaces {ι P Q} {f g : ι → Proc} (left : IsSumOf P f) (right : IsSumOf Q g)
    (parts : ∀ i, Replaces .strong (f i) (g i)) : Replaces .strong P Q := fun n valid => by
  have invalid : Additive (¬Proc.Valid n ·) := ⟨by simp [Proc.Valid], by grind [Proc.Valid]⟩
  have validParts i : (f i).Valid n := by have := left _ invalid; grind
  have := right _ invalid
  have := fun i => (parts i n (validParts i)).1
  exact ⟨by grind, left.equalInside right fun i => (parts i n (validParts i)).2⟩

def Term.IsSum (t : Term) (summands : List Term) : Prop :=
  ∀ ρ φ, Additive φ → (φ (⟦t⟧ρ) ↔ ∃ s ∈ summands, φ (⟦s⟧ρ))

/-- Two sums whose summands are all in some related pair are the sums of the sides of those
pairs. -/
theorem Term.IsSum.pairs {t t' : Term} {ours theirs} (R : Term → Term → Prop) (left : t.IsSum ours)
    (right : t'.IsSum theirs) (forth : ∀ s ∈ ours, ∃ s' ∈ theirs, R s s')
    (back : ∀ s' ∈ theirs, ∃ s ∈ ours, R s s') (ρ) :
    ∃ (ι : Type) (f g : ι → Term), IsSumOf (⟦t⟧ρ) (⟦f ·⟧ρ) ∧ IsSumOf (⟦t'⟧ρ) (⟦g ·⟧ρ) ∧ ∀ i,
        R (f i) (g i) := by
  refine ⟨{ p : Term × Term // p.1 ∈ ours ∧ p.2 ∈ theirs ∧ R p.1 p.2 }, (·.1.1), (·.1.2),
    fun φ additive => ?_, fun φ additive => ?_, (·.2.2.2)⟩
  · rw [left ρ φ additive]
    refine ⟨fun ⟨s, member, h⟩ => ?_, fun ⟨p, h⟩ => ⟨_, p.2.1, h⟩⟩
    exact (forth s member).elim fun s' related => ⟨⟨(s, s'), member, related⟩, h⟩
  · rw [right ρ φ additive]
    refine ⟨fun ⟨s', member, h⟩ => ?_, fun ⟨p, h⟩ => ⟨_, p.2.2.1, h⟩⟩
    exact (back s' member).elim fun s related => ⟨⟨(s, s'), related.1, member, related.2⟩, h⟩

/-- The summands found so far, in reverse, and the subterms that they cover. A shared sum can be
exponentially long, so each subterm is entered only once. -/
structure Collected where
  found : List Term
  done : HashSet Term
  covers : ∀ t ∈ done, ∀ ρ φ, Additive φ → φ (⟦t⟧ρ) → ∃ s ∈ found, φ (⟦s⟧ρ)

def Term.collect : (depth : Nat) → (t : Term) → (before : Collected) → M { after : Collected //
    ∀ ρ φ, Additive φ → ((∃ s ∈ after.found, φ (⟦s⟧ρ)) ↔ φ (⟦t⟧ρ) ∨ ∃ s ∈ before.found, φ (⟦s⟧ρ)) }
  | 0, _, _ => tooDeep
  | depth + 1, t, before => do
    spend
    if h : t ∈ before.done then
      return ⟨before, fun ρ φ additive => by have := before.covers t h ρ φ additive; grind⟩
    let ⟨⟨found, done, covers⟩, h⟩ : { after : Collected //
        ∀ ρ φ, Additive φ →
          ((∃ s ∈ after.found, φ (⟦s⟧ρ)) ↔ φ (⟦t⟧ρ) ∨ ∃ s ∈ before.found, φ (⟦s⟧ρ)) } ←
      if op : t.op = .sum then do
        let ⟨halfway, left⟩ ← (t.arg 0).collect depth before
        let ⟨after, right⟩ ← (t.arg 1).collect depth halfway
        pure ⟨after, fun ρ φ additive => by
          simp only [right ρ φ additive, left ρ φ additive, t.eval_of op, Op.apply,
            additive.sum]; grind⟩
      else if op : t.op = .nil then
        pure ⟨before, fun ρ φ additive => by simp [t.eval_of op, additive.nil]⟩
      else
        pure ⟨⟨t :: before.found, before.done, by have := before.covers; grind⟩, by simp⟩
    return ⟨⟨found, done.insert t, by grind⟩, h⟩

/-- In reading order, each once, without `0`. -/
def Term.summands (t : Term) : M { summands // t.IsSum summands } := do
  let ⟨collected, h⟩ ← t.collect maxDepth ⟨[], {}, by simp⟩
  return ⟨collected.found.reverse, fun ρ φ additive => by simpa using (h ρ φ additive).symm⟩

def Term.addAll (t : Term) : (rest : List Term) → M { sum : Term // sum.IsSum (t :: rest) }
  | [] => pure ⟨t, by simp [IsSum]⟩
  | next :: rest => do
    let ⟨both, isBoth⟩ ← share (t.sum next)
    let ⟨sum, h⟩ ← both.addAll rest
    return ⟨sum, fun ρ φ additive => by simp [h ρ φ additive, isBoth, additive.sum, or_assoc]⟩

/-- The sum as it is written without brackets. -/
def sumOf : (summands : List Term) → M { sum : Term // sum.IsSum summands }
  | [] => pure ⟨.nil, fun _ _ additive => by simp [additive.nil]⟩
  | first :: rest => first.addAll rest

theorem Op.replaces {th} (op : Op) {ρ f g} (h : ∀ i, Replaces th (f i) (g i)) :
    Replaces th (op.apply ρ f) (op.apply ρ g) :=
  match op with
  | .nil | .var _ | .bound .. | .call .. => .refl
  | .guard _ => by simp only [apply]; split; exact h 0; exact .refl
  | .instance_ F .. => .recursion (F.replaces h)
  | .pre _ => (h 0).pre
  | .sum => (h 0).sum (h 1)
  | .par _ => (h 0).par (h 1)
  | .hide _ => (h 0).hide
  | .rename _ => (h 0).rename
  | .theta .. => (h 0).theta
  | .psi _ => (h 0).psi
  | .recursion _ => .recursion h

def Term.normalWithin : (depth : Nat) → (t : Term) → M (Replacement t)
  | 0, _ => tooDeep
  | depth + 1, t => do
    if t.arguments.isEmpty then return ⟨t, fun _ => .refl⟩
    if t.op = .sum then
      remember (·.normalSums) (fun f state => { state with normalSums := f state.normalSums }) t
          fun _ => do
        let ⟨summands, isSum⟩ ← t.summands
        let ⟨normals, paired⟩ ← mapEach (normalWithin depth) summands
        let byHash := sorted (·.1 ≤ ·.1) (normals.map fun s => (hash s, s))
        let ⟨sum, isSum'⟩ ← sumOf (byHash.map (·.2))
        have isSum' : sum.IsSum normals := fun ρ φ additive => by simp [isSum' ρ φ additive, byHash]
        return ⟨sum, fun ρ =>
          have ⟨_, _, _, left, right, parts⟩ := isSum.pairs _ isSum' paired.left paired.right ρ
          left.replaces right (parts · ρ)⟩
    else
      let ⟨args, h⟩ ←
        remember (·.normalArgs) (fun f state => { state with normalArgs := f state.normalArgs })
        t.args fun _ => t.args.mapEach (fun _ => .refl) (normalWithin depth)
      return ⟨t.op.on args, fun ρ => by rw [t.eval_eq, Op.eval_on]; exact t.op.replaces (h · ρ)⟩

/-- The two are strongly bisimilar, whatever their variables are. -/
def Same (t t' : Term) : Prop :=
  ∀ ρ : Valuation, ρ.Valid → Strong (⟦t⟧ρ) (⟦t'⟧ρ)

def Term.normal (t : Term) : M { t' // Same t t' } := do
  let ⟨closed⟩ ← t.checkClosed
  let ⟨t', h⟩ ← t.normalWithin maxDepth
  return ⟨t', fun ρ valid => (h ρ).rooted (closed ρ valid)⟩

/-- Whether two terms are equal by `aci`. -/
def same? (t t' : Term) : M (Option (Proof (Same t t'))) := do
  if h : t = t' then return some ⟨fun _ _ => h ▸ .refl⟩
  let ⟨normal, left⟩ ← t.normal
  let ⟨normal', right⟩ ← t'.normal
  if h : normal = normal' then
    return some ⟨fun ρ valid => (left ρ valid).trans (h ▸ (right ρ valid).symm)⟩
  return none

def checkSame (t t' : Term) (reason : String) : M (Proof (Same t t')) := do
  let some same ← same? t t' | refuse reason
  return same

namespace Holds

variable {th : Theory} {Γ : Conditions} {a b c : Term}

theorem symm (h : Holds th Γ a b) : Holds th Γ b a :=
  fun ρ valid meets => (h ρ valid meets).symm

theorem trans (h : Holds th Γ a b) (h' : Holds th Γ b c) : Holds th Γ a c :=
  fun ρ valid meets => (h ρ valid meets).trans (h' ρ valid meets)

end Holds

theorem Same.holds {th Γ a b} (h : Same a b) : Holds th Γ a b :=
  fun ρ valid _ => (h ρ valid).rooted

end Ccsp.Checker
