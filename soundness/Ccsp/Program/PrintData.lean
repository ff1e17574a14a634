import Ccsp.Checker.Tests
import Ccsp.Program.Read

/-!
# Numbers, lists and tests as text

Each function is told how to write an unknown.
-/

namespace Ccsp.Program

open Checker

def commas (items : List String) : String :=
  ", ".intercalate items

def quoted (text : String) : String :=
  let escaped (c : Char) :=
    if c = '"' || c = '\\' then s!"\\{c}"
    else if 0x20 ≤ c.toNat && c.toNat < 0x7f then c.toString
    else "\\u{" ++ String.ofList (Nat.toDigits 16 c.toNat) ++ "}"
  "\"" ++ String.join (text.toList.map escaped) ++ "\""

def braces (items : List String) : String :=
  "{" ++ ",".intercalate items ++ "}"

def rangeText : Range → String
  | .naturals => "Nat"
  | .integers => "Int"
  | .lists all => s!"List({braces (all.map quoted)})"
  | .members first others => braces ((first :: others).map quoted)

variable (name : Unknown → String)

def joined (pieces : List String) : String :=
  if pieces.isEmpty then "[]" else " ++ ".intercalate pieces

/-- `head` of the empty list is no element, so `[head(q)]` may be empty. -/
def pieces : Items → List String
  | .nil => []
  | .element e rest => s!"[{quoted e}]" :: pieces rest
  | .unknown u rest => (if u.range.isOfMembers then s!"[{name u}]" else name u) :: pieces rest
  | .head list rest => s!"[head({joined (pieces list)})]" :: pieces rest
  | .tail list rest => s!"tail({joined (pieces list)})" :: pieces rest

def numberText (n : Number) : String :=
  let quantity : Quantity → String
    | .unknown u => name u
    | .length piece => s!"len({joined (pieces name piece)})"
  let multiples := n.multiples.map fun (factor, q) =>
    (factor, if factor.natAbs = 1 then quantity q else s!"{factor.natAbs} * {quantity q}")
  let parts := multiples ++ if n.constant = 0 then []
    else [(n.constant, toString n.constant.natAbs)]
  let (lost, gained) := parts.partition (·.1 < 0)
  (if gained.isEmpty then "0" else " + ".intercalate (gained.map (·.2))) ++
    String.join (lost.map (" - " ++ ·.2))

def dataText : Data → String
  | .number n => numberText name n
  | .list items => joined (pieces name items)

def testText : Test → String
  | .numbers left comparison right =>
    let sign := (comparisons.find? (·.2 = comparison)).elim "" (·.1)
    s!"{numberText name left} {sign} {numberText name right}"
  | .lists left areEqual right =>
    s!"{dataText name (.list left)} {if areEqual then "=" else "!="} {dataText name (.list right)}"

end Ccsp.Program
