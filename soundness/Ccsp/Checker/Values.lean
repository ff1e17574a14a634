import Ccsp.Checker.Assignment
import Ccsp.Checker.Variables

/-!
# Values for free variables

Putting values into a term is the same as changing the valuation: `⟦t[σ]⟧ρ = ⟦t⟧(σ.apply ρ)`.
-/

namespace Ccsp.Checker

open Std

def Op.variable? : Op → Option String
  | .var x => some x
  | _ => none

/-- The term without its outermost guard, if the form of the test decides that. -/
def Term.decided (t : Term) : Term :=
  match t.op with
  | .guard test => if test.follows [] then t.arg 0 else if test.negated.follows [] then .nil else t
  | _ => t

theorem Term.eval_decided {t : Term} {ρ} : ⟦t.decided⟧ρ = ⟦t⟧ρ := by
  have holds test := @Test.of_follows ρ [] test nofun
  fun_cases decided t
  next op h => simp [t.eval_of op, holds _ h]
  next op _ h => simp [t.eval_of op, Test.eval_negated.mp (holds _ h)]
  all_goals rfl

/-- Values for some variables, to be put in simultaneously. -/
structure Values where
  processes : HashMap String { t : Term // t.Closed } := .emptyWithCapacity 2
  actions : HashMap String Action := .emptyWithCapacity 1
  sets : HashMap String { S : SetTerm // S.isVisible } := .emptyWithCapacity 1
  renamings : HashMap String Renaming := .emptyWithCapacity 1
  assignment : Assignment := {}

namespace Values

variable (σ : Values) {ρ : Valuation}

noncomputable def apply (ρ : Valuation) : Valuation where
  process x := match σ.processes[x]? with | some t => ⟦t⟧ρ | none => ρ.process x
  action α := match σ.actions[α]? with | some value => value.eval ρ | none => ρ.action α
  set X := match σ.sets[X]? with | some S => S.val.visibles ρ | none => ρ.set X
  renaming_ R := match σ.renamings[R]? with | some value => value.eval ρ | none => ρ.renaming_ R
  data := (σ.assignment.apply ρ).data

theorem apply_assignment {a : Assignment} : apply { assignment := a } ρ = a.apply ρ := by
  simp [apply, Assignment.apply, Valuation.withData]

theorem apply_valid (valid : ρ.Valid) : (σ.apply ρ).Valid := fun x => by
  simp only [apply]
  split
  next t _ => exact t.property ρ valid
  next => exact valid x

def onAction : Action → Action
  | .var α => σ.actions[α]?.getD (.var α)
  | constant => constant

@[simp] theorem eval_onAction {α} : (σ.onAction α).eval ρ = α.eval (σ.apply ρ) := by
  cases α with
  | const => rfl
  | var α => simp only [onAction, Action.eval_var, apply]; cases σ.actions[α]? <;> rfl

def onSetVariable (X : String) : SetTerm :=
  match σ.sets[X]? with
  | some S => S
  | none => .of [] [X]

theorem eval_onSetVariable {X α} : (σ.onSetVariable X).eval ρ α ↔ α.In ((σ.apply ρ).set X) := by
  simp only [onSetVariable, apply]
  cases σ.sets[X]? with
  | some S => exact (SetTerm.in_visibles S.property).symm
  | none => simp

/-- A set that is one variable, or has none, is not built again. -/
def onSet (S : SetTerm) : SetTerm :=
  if let ([], [X]) := (S.actions, S.variables) then σ.onSetVariable X
  else if S.avoids .all then S
  else
    let values := S.variables.map σ.onSetVariable
    .of (S.actions.map σ.onAction ++ values.flatMap (·.actions)) (values.flatMap (·.variables))

@[simp] theorem eval_onSet {S} : (σ.onSet S).eval ρ = S.eval (σ.apply ρ) := by
  ext α
  unfold onSet
  split
  next X h =>
    simp only [Prod.mk.injEq] at h
    rw [eval_onSetVariable]; simp [SetTerm.eval, h]
  split
  next closed => rw [SetTerm.eval_congr closed (ρ' := σ.apply ρ) .all]
  rw [SetTerm.eval_of, SetTerm.eval]
  simp only [← eval_onSetVariable, ← eval_onAction, SetTerm.eval, List.mem_append, List.mem_map,
    List.mem_flatMap]
  grind

@[simp] theorem visibles_onSet {S} : (σ.onSet S).visibles ρ = S.visibles (σ.apply ρ) := by
  unfold SetTerm.visibles
  rw [eval_onSet]

def onRenaming : Renaming → Renaming
  | .var R => σ.renamings[R]?.getD (.var R)
  | listed => listed

@[simp] theorem eval_onRenaming {R} : (σ.onRenaming R).eval ρ = R.eval (σ.apply ρ) := by
  cases R with
  | listed => rfl
  | var R => simp only [onRenaming, Renaming.eval.eq_1, apply]; cases σ.renamings[R]? <;> rfl

def onData : Data → Data :=
  Data.with_ σ.assignment.get

@[simp] theorem eval_onData {d} : (σ.onData d).eval ρ = d.eval (σ.apply ρ) :=
  Data.eval_with (ρ' := σ.apply ρ) σ.assignment.eval_get

def onTest : Test → Test :=
  Test.with_ σ.assignment.get

@[simp] theorem eval_onTest {test} : (σ.onTest test).eval ρ = test.eval (σ.apply ρ) :=
  Test.eval_with (ρ' := σ.apply ρ) σ.assignment.eval_get

def onCondition : Condition → Condition
  | .member α isMember S => .member (σ.onAction α) isMember (σ.onSet S)
  | .sets S isSubset T => .sets (σ.onSet S) isSubset (σ.onSet T)
  | .test test => .test (σ.onTest test)

@[simp] theorem eval_onCondition {c} : (σ.onCondition c).eval ρ ↔ c.eval (σ.apply ρ) := by
  cases c <;> simp only [onCondition, Condition.eval, eval_onSet, eval_onAction, eval_onTest]

def onOp : Op → Op
  | .pre α => .pre (σ.onAction α)
  | .par S => .par (σ.onSet S)
  | .hide I => .hide (σ.onSet I)
  | .rename R => .rename (σ.onRenaming R)
  | .theta L U => .theta (σ.onSet L) (σ.onSet U)
  | .psi X => .psi (σ.onSet X)
  | .guard test => .guard (σ.onTest test)
  | .call up member data => .call up member (data.map σ.onData)
  | .instance_ F member data => .instance_ F member (data.map σ.onData)
  | op@.nil | op@(.var _) | op@(.bound ..) | op@.sum | op@(.recursion _) => op

theorem apply_onOp {op : Op} {args} (notVariable : ∀ x, op ≠ .var x) :
    (σ.onOp op).apply ρ args = op.apply (σ.apply ρ) args := by
  cases op with
  | guard test => rw [onOp, Op.apply, Op.apply, eval_onTest]
  | _ => simp_all [onOp, callOf, Function.comp_def]

def Gives (t t' : Term) : Prop :=
  ∀ ρ, ⟦t'⟧ρ = ⟦t⟧(σ.apply ρ)

def onTermWithin : (depth : Nat) → (t : Term) →
    Walk Args (fun args => { args' : Args // ∀ i, σ.Gives (args.get i) (args'.get i) }) { t' //
      σ.Gives t t' }
  | 0, _ => StateT.lift tooDeep
  | depth + 1, t => do
    match op : t.op.variable? with
    | some x =>
      have op : t.op = .var x := by unfold Op.variable? at op; grind
      match found : σ.processes[x]? with
      | some value => return ⟨value, fun ρ => by simp [t.eval_of op, apply, found]⟩
      | none => return ⟨t, fun ρ => by simp [t.eval_of op, apply, found]⟩
    | none =>
      let ⟨args, h⟩ ← Walk.once t.args fun _ => do
        let facts ← t.args.facts
        if h : facts.isOpen = false then return ⟨t.args, fun i _ => facts.fixed h i _ _⟩
        t.args.mapEach (by simp [Gives]) (onTermWithin depth)
      σ.assignment.spendOn t.op.data
      return ⟨((σ.onOp t.op).on args).decided, fun ρ => by
        rw [Term.eval_decided, Op.eval_on, σ.apply_onOp (by grind [Op.variable?]), t.eval_eq]
        simp only [h _ ρ]⟩

def onTerm (t : Term) : M { t' // σ.Gives t t' } :=
  (σ.onTermWithin maxDepth t).run' {}

end Values

end Ccsp.Checker
