import Ccsp.Checker.Objects
import Ccsp.Checker.Rules

/-!
# The checker, and the theorem about it

`recheck` is the function that the program calls, and `recheck_sound` says that whatever it accepts
is true.
-/

namespace Ccsp.Checker

variable {objects : Array Object}

/-- What became of one step. -/
inductive Outcome where
  /-- A step of `tbranching` also has a theorem of `reactive`, if a later step needs one. -/
  | proved (own : Theorem) (inReactive : Option Theorem)
  | assumed

def theoryOf (table : Table objects) (step : Inference) : Option Theory :=
  match table.entries[step.context]? with
  | some (.context C) => C.theory
  | _ => none

/-- The steps of `tbranching` on which a step of `reactive` rests. -/
def carriedSteps (table : Table objects) (steps : Array Inference) : Array Bool := Id.run do
  let mut isCarried := Array.replicate steps.size false
  for (step, place) in steps.zipIdx.reverse do
    if isCarried[place]! || theoryOf table step = some .reactive then
      for premise in step.premises do
        if steps[premise]?.bind (theoryOf table) = some .tbranching then
          isCarried := isCarried.set! premise true
  return isCarried

def checkStep (table : Table objects) (before : Array Outcome) (step : Inference)
    (isCarried : Bool) : M Outcome := do
  spend (1 + step.premises.size)
  let ⟨C, _⟩ ← table.context step.context
  let outcomes ← step.premises.mapM fun place =>
    before[place]?.elim (throw (.damaged "it cites a step that does not come before it")) pure
  if step.rule matches .assumption || outcomes.any (· matches .assumed) then return .assumed
  let checkIn (th : Theory) : M Theorem := do
    let premises := outcomes.filterMap fun
      | .proved own inReactive => if th = .reactive then inReactive.getD own else own
      | .assumed => none
    return ⟨_, ← infer table { C with theory := th } step.rule premises⟩
  let own ← checkIn C.theory
  if !isCarried then return .proved own none
  return .proved own
    (← within (fun _ => "a step of `reactive` rests on it, but in that theory") (checkIn .reactive))

def checkSteps (table : Table objects) (steps : Array Inference) : M Theorem := do
  let isCarried := carriedSteps table steps
  let mut outcomes := #[]
  for step in steps do
    let place := outcomes.size
    outcomes := outcomes.push
      (← within (fun _ => s!"step {place}") (checkStep table outcomes step isCarried[place]!))
  match outcomes.back? with
  | some (.proved last _) => return last
  | some .assumed => refuse "the certificate rests on an assumption, so it proves nothing"
  | none => throw (.damaged "it has no steps")

/-- It returns the claim as the checker has read it from the objects. That is what the program
prints, so it has its own proof. -/
def check (certificate : Certificate) :
    M { _statement : Theorem // certificate.claim.Holds } := do
  let claim := certificate.claim
  let table ← Table.of claim.objects
  let last ← checkSteps table certificate.steps
  within (fun _ => "the claim") do
    let ⟨C, isContext⟩ ← table.context claim.context
    let ⟨left, isLeft⟩ ← table.term claim.left
    let ⟨right, isRight⟩ ← table.term claim.right
    _ ← ensure (C.inductions = .none) "it rests on the hypothesis of an induction"
    let ⟨closedLeft⟩ ← left.checkClosed
    let ⟨closedRight⟩ ← right.checkClosed
    let ⟨read⟩ ← ensure
      (∀ place ∈ [claim.context, claim.left, claim.right], place < table.entries.size)
      "it is not among the objects"
    let ⟨holds⟩ ← tryCatch (do (← last.use C).expect left right) fun
      | .refused _ => refuse "the certificate proves something else"
      | stop => throw stop
    return ⟨⟨C, left, right, holds⟩, fun ρ valid => by
      have earlier place member :
          meanings ρ certificate.claim.objects place = table.earlier ρ place :=
        (if_pos (read place member)).symm
      simp only [earlier certificate.claim.context (by simp [claim]),
        earlier certificate.claim.left (by simp [claim]),
        earlier certificate.claim.right (by simp [claim])]
      rw [(isContext ρ).1, (isContext ρ).2, isLeft, isRight]
      exact fun admits =>
        ⟨closedLeft ρ valid, closedRight ρ valid, equal_iff.mpr (holds ρ valid admits)⟩⟩

/-- A claim that has been proved, and the families that it may use. -/
structure Accepted where
  claim : Theorem
  families : Std.HashMap Ref ((F : Family) × Definition F)

end Checker

open Checker

/-- The work that any certificate may take, and how much more each of its steps and objects
allows. -/
def allowedWork (certificate : Certificate) : Nat :=
  100000000 + 100 * (certificate.steps.size + certificate.claim.objects.size)

/-- Checks a certificate, and returns its claim for printing. -/
def recheck (certificate : Certificate) : Except Stop Accepted :=
  match (check certificate).run { workLeft := allowedWork certificate } with
  | .ok statement state => .ok ⟨statement.val, state.families⟩
  | .error stop _ => .error stop

/-- If the checker accepts a certificate, then its claim holds in its theory, for all values of its
variables that meet its conditions and hypotheses. -/
theorem recheck_sound (certificate : Certificate) (accepted : (recheck certificate).isOk) :
    certificate.claim.Holds := by
  unfold recheck at accepted
  split at accepted
  next statement _ _ => exact statement.property
  next => contradiction

end Ccsp
