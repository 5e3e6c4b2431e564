include "regtab/registers.td"

// Names and text that mean something to Rust or to Markdown, and exposed fields of every type.
def Odd : Target<"o\"dd\n$Type"> {
  let Expose = ["Type", "IsVolatile", "Latency", "OpcodeBits", "WideMask", "Note", "Partner"];
}

class OddRegister : Register<8> {
  string Type = "plain";
  bit IsVolatile = false;
  int Latency = -1000000;
  bits<3> OpcodeBits = 5;
  Register Partner = ?;
}

def type : OddRegister { let AltNames = ["two words", " \\ \"quoted\" "]; }
def Self : OddRegister { let Partner = type; let IsVolatile = true; bits<70> WideMask = 1000000; }
def ALL : OddRegister { let Type = "\"; panic!() //"; code Note = [{ a
  b }]; }
def from_name : OddRegister;
def other : OddRegister;
def "AF'" : OddRegister;
def "3D" : OddRegister;
def "α" : OddRegister;
def : OddRegister { let Name = "late"; }

def Documented : OddRegister {
  let Doc = [{
    Ends */ no comment, links [nowhere] or to https://example.com, is no <b>tag</b>, keeps `a[1]`.

    ```
    assert!(false);
    ```

        assert!(false);

    # No heading
  }];
}

def None : RegisterClass<(add type)>;
def DEFAULT : CallingConvention;
def match : Role<"m*tch">;
