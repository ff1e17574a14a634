import Ccsp.Checker.Parameters
import Ccsp.Paper.Congruence

/-!
# A family, as an instance refers to it

The bodies of a family are terms, and terms have instances. To break that circle an instance holds
only the place of its family among the objects. The bodies are in a table of the checker.
-/

namespace Ccsp

deriving instance DecidableEq for Member, Object

namespace Checker

/-- Any valuation would do, since the family of an instance has no free variables. -/
def anyValuation : Valuation :=
  ⟨fun _ => .nil, fun _ => .tau, fun _ _ => False, fun _ _ _ => False, fun _ => .number 0⟩

structure Family where
  objects : Array Object
  place : Ref
  valid : ∀ processes : Nat → Proc, (∀ i, (processes i).Valid 0) →
    ∀ i, ((meanings anyValuation objects place).family processes i).Valid 1
  replaces : ∀ {th} {f g : Nat → Proc}, (∀ i, Replaces th (f i) (g i)) →
    ∀ i, Replaces th ((meanings anyValuation objects place).family f i)
      ((meanings anyValuation objects place).family g i)

/-- The specification, for these values of its process parameters. -/
noncomputable def Family.specification (F : Family) : (Nat → Proc) → Nat → Proc :=
  (meanings anyValuation F.objects F.place).family

instance : DecidableEq Family := fun F G =>
  have := withPtrEqDecEq F.objects G.objects fun _ => inferInstance
  decidable_of_iff (F.place = G.place ∧ F.objects = G.objects) (by cases F; cases G; grind)

instance : Hashable Family := ⟨(hash ·.place)⟩

/-- The call of a member with these data. -/
noncomputable abbrev callOf (ρ : Valuation) (member : Nat) (data : List Data) : Call :=
  ⟨member, data.map (·.eval ρ)⟩

end Ccsp.Checker
