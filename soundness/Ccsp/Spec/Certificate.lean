import Ccsp.Spec.Bisimilarity
import Ccsp.Spec.Data

/-!
# What a certificate claims

A certificate has a list of *objects*, in the format of `docs/certificates.md`. They are the syntax
of terms, sets and conditions, and each refers to earlier ones by their places in the list. Its
*claim* names a context and two terms. This file says when such a claim holds. The steps of the
certificate play no part in that.
-/

namespace Ccsp

/-- The place of an object. -/
abbrev Ref := Nat

/-- One definition of a family. Its name is only for printing. -/
structure Member (Body : Type) where
  name : String
  parameters : List Unknown
  body : Body

inductive Object where
  | tau
  | timeout
  | action (name : Name)
  | actionVariable (name : String)
  | set (actions : List Ref) (setVariables : List String)
  | renaming (pairs : List (Ref × List Ref))
  | renamingVariable (name : String)
  | condition (action : Ref) (isMember : Bool) (set : Ref)
  | subset (left right : Ref)
  | disjoint (left right : Ref)
  | context (theory : Theory) (conditions : List Ref)
  | hypotheses (context : Ref) (equations : List (String × Ref × Ref))
  | specification (equations : Array (String × Ref))
  | nil
  | processVariable (name : String)
  | bound (up index : Nat)
  | pre (action next : Ref)
  | sum (left right : Ref)
  | parallel (set left right : Ref)
  | hide (set argument : Ref)
  | rename (renaming_ argument : Ref)
  | theta (lower upper argument : Ref)
  | psi (set argument : Ref)
  | recursion (specification : Ref) (index : Nat)
  | unknown (u : Unknown)
  | number (constant : Int) (multiples : List (Int × Ref))
  | length (list : Ref)
  | element (name : String)
  | join (lists : List Ref)
  | head (list : Ref)
  | tail (list : Ref)
  | test (left : Ref) (comparison : Comparison) (right : Ref)
  | value (range : Range) (data : Ref)
  | guard (test argument : Ref)
  | call (up member : Nat) (data : List Ref)
  | family (processes : List String) (members : List (Member Ref))
  | instance_ (family : Ref) (member : Nat) (data processes : List Ref)
  | induction (context own left right : Ref) (u : Unknown) (value : Ref)

structure Claim where
  objects : Array Object
  context : Ref
  left : Ref
  right : Ref

/-- A value for each variable. An action variable may be `τ` or `t`. -/
structure Valuation where
  process : String → Proc
  action : String → Act
  set : String → ActionSet
  renaming_ : String → Name → Name → Prop
  data : Unknown → Datum

/-- The value of an unknown, which is any that lies in its range. -/
noncomputable def Valuation.value (ρ : Valuation) (u : Unknown) : Datum :=
  u.range.fit (ρ.data u)

/-- The valuation in which these unknowns have these values. -/
def Valuation.withData (ρ : Valuation) (unknowns : List Unknown) (values : List Datum) :
    Valuation :=
  { ρ with data := fun u =>
    if u ∈ unknowns then values[unknowns.idxOf u]?.getD (.number 0) else ρ.data u }

/-- The valuation in which these process variables have these values. -/
def Valuation.withProcesses (ρ : Valuation) (names : List String) (values : Nat → Proc) :
    Valuation :=
  { ρ with process := fun x => if x ∈ names then values (names.idxOf x) else ρ.process x }

/-- Each process variable stands for a process. -/
def Valuation.Valid (ρ : Valuation) : Prop :=
  ∀ x, (ρ.process x).Valid 0

/-- What an object stands for. Each kind of object sets only its own fields. The checker refuses an
object that refers to one of the wrong kind, so the defaults are never used. -/
structure Meaning where
  action : Act := .tau
  /-- The set of a condition may have `τ` and `t`. -/
  set : Act → Prop := fun _ => False
  renaming_ : Name → Name → Prop := fun _ _ => False
  /-- Whether a condition is true, or all the conditions and hypotheses of a context. -/
  holds : Prop := True
  theory : Theory := .strong
  specification : Nat → Proc := fun _ => .nil
  process : Proc := .nil
  datum : Datum := .number 0
  /-- The specification that a family is, once its process parameters have values. -/
  family : (Nat → Proc) → Nat → Proc := fun _ _ => .nil

/-- The visible actions of a set. The set of an operator has no others. -/
def Meaning.visibles (m : Meaning) : ActionSet :=
  fun a => m.set (.visible a)

open Classical in
/-- The meaning of an object. `under` gives the meanings of the earlier ones, under any
valuation. -/
noncomputable def Object.meaning (under : Valuation → Ref → Meaning) (ρ : Valuation)
    (object : Object) : Meaning :=
  let at_ := under ρ
  match object with
  | .tau => { action := .tau }
  | .timeout => { action := .timeout }
  | .action a => { action := .visible a }
  | .actionVariable α => { action := ρ.action α }
  | .set actions setVariables =>
    { set := fun α => (∃ a ∈ actions, (at_ a).action = α) ∨ ∃ X ∈ setVariables, α.In (ρ.set X) }
  -- An action that is not listed keeps its name.
  | .renaming pairs =>
    { renaming_ := fun a b =>
        (∃ pair ∈ pairs, (at_ pair.1).action = .visible a ∧
          ∃ image ∈ pair.2, (at_ image).action = .visible b) ∨
        ((∀ pair ∈ pairs, (at_ pair.1).action ≠ .visible a) ∧ b = a) }
  | .renamingVariable R => { renaming_ := ρ.renaming_ R }
  | .condition α isMember S => { holds := (at_ S).set (at_ α).action ↔ isMember }
  | .subset S T => { holds := ∀ α, (at_ S).set α → (at_ T).set α }
  | .disjoint S T => { holds := ∀ α, (at_ S).set α → ¬(at_ T).set α }
  | .context theory conditions => { theory, holds := ∀ c ∈ conditions, (at_ c).holds }
  -- A context with hypotheses, which are equations of its own theory.
  | .hypotheses C equations =>
    { theory := (at_ C).theory
      holds := (at_ C).holds ∧
        ∀ h ∈ equations, Equal (at_ C).theory (at_ h.2.1).process (at_ h.2.2).process }
  | .specification equations =>
    { specification := fun i => match equations[i]? with
        | some (_, body) => (at_ body).process
        | none => .nil }
  | .nil => { process := .nil }
  | .processVariable x => { process := ρ.process x }
  | .bound up index => { process := .bound up index }
  | .pre α P => { process := .pre (at_ α).action (at_ P).process }
  | .sum P Q => { process := .sum (at_ P).process (at_ Q).process }
  | .parallel S P Q => { process := .par (at_ S).visibles (at_ P).process (at_ Q).process }
  | .hide I P => { process := .hide (at_ I).visibles (at_ P).process }
  | .rename R P => { process := .rename (at_ R).renaming_ (at_ P).process }
  -- The paper has `θ_L^U` only for `L ⊆ U`. We read `U` as `L ∪ U`, which is then the same.
  | .theta L U P =>
    { process := .theta (at_ L).visibles (fun a => (at_ L).visibles a ∨ (at_ U).visibles a)
        (at_ P).process }
  | .psi X P => { process := .psi (at_ X).visibles (at_ P).process }
  | .recursion spec index => { process := .recursion (at_ spec).specification index }
  | .unknown u => { datum := ρ.value u }
  | .number constant multiples =>
    { datum := .number (constant + (multiples.map fun m => m.1 * (at_ m.2).datum.toNumber).sum) }
  | .length list => { datum := .number (at_ list).datum.toList.length }
  | .element name => { datum := .list [name] }
  | .join lists => { datum := .list (lists.flatMap fun list => (at_ list).datum.toList) }
  | .head list => { datum := .list ((at_ list).datum.toList.take 1) }
  | .tail list => { datum := .list ((at_ list).datum.toList.drop 1) }
  | .test left comparison right => { holds := comparison.Holds (at_ left).datum (at_ right).datum }
  -- Only steps use these.
  | .value .. => {}
  | .guard c P => { process := if (at_ c).holds then (at_ P).process else .nil }
  -- A family has an equation for each call, and binds the calls as a specification would.
  | .call up member data =>
    { process := .bound up (Call.number ⟨member, data.map fun d => (at_ d).datum⟩) }
  | .family names members =>
    { family := fun processes index =>
        let call := Call.ofNumber index
        match members[call.member]? with
        | some member =>
          let inside := (ρ.withProcesses names processes).withData member.parameters call.arguments
          (under inside member.body).process
        | none => .nil }
  | .instance_ F member data processes =>
    let argument (i : Nat) := match processes[i]? with
      | some P => (at_ P).process
      | none => .nil
    let index := Call.number ⟨member, data.map fun d => (at_ d).datum⟩
    { process := .recursion ((at_ F).family argument) index }
  -- A context with the hypothesis of an induction: an equation, with a context of its own, holds
  -- wherever `u` has this value.
  | .induction C own left right u d =>
    { theory := (at_ C).theory
      holds := (at_ C).holds ∧ ∀ ρ' : Valuation, ρ'.Valid → ρ'.value u = (at_ d).datum →
        (under ρ' own).holds →
          Equal (at_ C).theory (under ρ' left).process (under ρ' right).process }

/-- The meaning of the object at each place. -/
noncomputable def meanings (ρ : Valuation) (objects : Array Object) (place : Nat) : Meaning :=
  match objects[place]? with
  | some object => object.meaning (ρ := ρ) fun ρ (other : Nat) =>
    if other < place then meanings ρ objects other else {}
  | none => {}
termination_by place

/-- For all values of the variables that meet the conditions and the hypotheses, the two sides are
processes, and are equal in the theory. -/
def Claim.Holds (claim : Claim) : Prop :=
  ∀ ρ : Valuation, ρ.Valid →
    let context := meanings ρ claim.objects claim.context
    let left := (meanings ρ claim.objects claim.left).process
    let right := (meanings ρ claim.objects claim.right).process
    context.holds → left.Valid 0 ∧ right.Valid 0 ∧ Equal context.theory left right

/-! ## The steps

These are only the checker's input. They need no reading to know what has been proved. -/

inductive Split where
  | test (test : Ref)
  | shapes (u : Unknown)
  | from_ (u : Unknown) (least : Ref)

/-- A cover is a list of these, in which each split is followed by the covers of its cases. -/
inductive CoverPart where
  | split (split : Split)
  | uses (pairs : List (Nat × List (String × Ref)))

structure CoveredPair where
  left : Ref
  right : Ref
  tests : List Ref
  cover : List CoverPart

inductive Rule where
  | law (name : String) (values : List (String × Ref))
  | reflexivity (term : Ref)
  | symmetry
  | transitivity
  | aci (left right : Ref)
  | congruence (left right : Ref)
  | recursion (left right : Ref) (leftNames rightNames : Array String)
  | instantiate (values : List (String × Ref))
  | cases (condition : Ref)
  | vacuous (left right : Ref)
  | rsp (specification : Ref) (index : Nat)
  | raa
  | assumption
  | hypothesis (index : Nat)
  | discharge
  | colouring (left right : Ref) (colours : Array Nat)
  | pairs (pairs : List (Ref × Ref))
  | bisimulation (pairs : List (Ref × Ref))
  | steps (term : Ref)
  | guard (term : Ref)
  | split (left right : Ref) (split : Split)
  | induction (left right : Ref) (u : Unknown) (element : String)
  | inductionHypothesis
  | familyRsp (family : Ref) (member : Nat) (measures : List Ref)
  | covering (left right : Ref) (isStrong : Bool) (root : List CoverPart) (pairs : List CoveredPair)

structure Inference where
  context : Ref
  rule : Rule
  premises : Array Nat

structure Certificate where
  claim : Claim
  steps : Array Inference

end Ccsp
