include "regtab/registers.td"
def Cpu : Target<"cpu">;

def A : Register<8> { int Latency = 1; list<int> Ports = [0]; int Bank = 0; bits<200> Huge = 0; }
def B : Register<8> { string Bank = "b"; }
def Exposing : Target<"exposing"> { let Expose = ["Latancy", "Ports", "Bank", "Huge"]; }
