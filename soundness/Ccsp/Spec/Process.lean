/-!
# Processes

The actions of Section 2 of the paper, and the expressions of its Section 4.

A process has no free variables. A certificate's terms do, and `Spec/Certificate.lean` turns such a
term into a process by giving each variable a value.
-/

namespace Ccsp

/-- The visible actions, `A` in the paper. There are infinitely many. -/
abbrev Name := String

/-- `Act = A ⊎ {τ, t}` -/
inductive Act where
  | visible (a : Name)
  | tau
  | timeout

/-- A set of visible actions. It may be infinite. -/
abbrev ActionSet := Name → Prop

/-- `α ∈ X`. Neither `τ` nor `t` lies in any set. -/
def Act.In : Act → ActionSet → Prop
  | .visible a, X => X a
  | _, _ => False

/-- The operators of `CCSP_t^θ`. -/
inductive Proc : Type 1 where
  /-- `0` -/
  | nil
  /-- `α.P` -/
  | pre (α : Act) (P : Proc)
  /-- `P + Q` -/
  | sum (P Q : Proc)
  /-- `P ∥_S Q` -/
  | par (S : ActionSet) (P Q : Proc)
  /-- `τ_I(P)` -/
  | hide (I : ActionSet) (P : Proc)
  /-- `ℛ(P)`. Unlike the paper, we let an action have infinitely many images. -/
  | rename (R : Name → Name → Prop) (P : Proc)
  /-- `θ_L^U(P)` -/
  | theta (L U : ActionSet) (P : Proc)
  /-- `ψ_X(P)` -/
  | psi (X : ActionSet) (P : Proc)
  /-- `⟨x_index | 𝒮⟩`, where `𝒮` has the equation `x_i = spec i` for each number `i`. A finite
  specification is padded with `x_i = 0`. -/
  | recursion (spec : Nat → Proc) (index : Nat)
  /-- The variable `x_index` of an enclosing specification: of the nearest if `up` is 0, of the
  next one further out if it is 1, and so on. -/
  | bound (up index : Nat)
  /-- Any state of any transition system. The paper has no such expression. With it, a law holds
  for more than the processes that can be written down. -/
  | state {State : Type} (transition : State → Act → State → Prop) (s : State)

namespace Proc

/-- `P.Valid n` says that `P` is a valid expression if it stands inside `n` specifications. Each
variable must be bound, and none may be bound outside a `θ` or `ψ` that it lies under. Each process
of the paper has `P.Valid 0`. So do those with a `state`, with infinitely many images, or with
`L ⊄ U`. -/
def Valid (n : Nat) : Proc → Prop
  | nil | state .. => True
  | pre _ P | hide _ P | rename _ P => P.Valid n
  | sum P Q | par _ P Q => P.Valid n ∧ Q.Valid n
  | theta _ _ P | psi _ P => P.Valid 0
  | recursion spec _ => ∀ i, (spec i).Valid (n + 1)
  | bound up _ => up < n

/-- Puts `values i` for each variable `x_i` of the specification that is `depth` levels up.
In a valid expression there is no such variable under `θ` or `ψ`. The values are
processes, so they need no shifting. -/
def subst (values : Nat → Proc) (depth : Nat) : Proc → Proc
  | nil => nil
  | pre α P => pre α (P.subst values depth)
  | sum P Q => sum (P.subst values depth) (Q.subst values depth)
  | par S P Q => par S (P.subst values depth) (Q.subst values depth)
  | hide I P => hide I (P.subst values depth)
  | rename R P => rename R (P.subst values depth)
  | theta L U P => theta L U P
  | psi X P => psi X P
  | recursion spec index => recursion (fun i => (spec i).subst values (depth + 1)) index
  | bound up index => if up = depth then values index else bound up index
  | state transition s => state transition s

/-- `⟨𝒮_x | 𝒮⟩`: the right side of `x`'s equation, with `⟨y | 𝒮⟩` for each variable `y`. -/
def unfold (spec : Nat → Proc) (index : Nat) : Proc :=
  (spec index).subst (recursion spec) 0

end Proc

end Ccsp
