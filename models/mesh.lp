\ Links of models/mesh.csv, as a modelling language would write them. Site A has two ports, unless a third is rented.
Minimize
 total: 4 build(A_B) + 3 build(B_C) + 5 build(C_D) + 6 build(A_D) + 2 build(A_C) + 9 build(B_D) + 3 rented_ports
Subject To
 ports_at_A: build(A_B) + build(A_C) + build(A_D) - rented_ports <= 2
 promised: build(A_C) = 1
Bounds
 0 <= rented_ports <= 1
Binaries
 build(A_B) build(B_C) build(C_D) build(A_D) build(A_C) build(B_D)
End
