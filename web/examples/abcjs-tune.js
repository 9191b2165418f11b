// A public-domain minuet in ABC.

export const MINUET = `X:1
T:Minuet in G
C:Christian Petzold
M:3/4
L:1/8
%%score {1 2}
V:1
V:2 clef=bass
K:G
[V:1] d2 GABc | d2 G2 G2 | e2 cdef | g2 G2 G2 | c2 dcBA | B2 cBAG | F2 GABG | A6 |
[V:2] [G,B,D]4 A,2 | B,6 | C6 | B,6 | A,6 | G,6 | D2 B,2 G,2 | D2 D,CB,A, |
[V:1] d2 GABc | d2 G2 G2 | e2 cdef | g2 G2 G2 | c2 dcBA | B2 cBAG | A2 BAGF | G6 ::
[V:2] B,4 A,2 | G,2 B,2 G,2 | C6 | B,2 CB,A,G, | A,4 F,2 | G,4 B,2 | C2 D2 D,2 | G,4 G,,2 ::
[V:1] b2 gabg | a2 defd | g2 efgd | ^c2 Bc A2 | AB^cdef | g2 f2 e2 | f2 A2 ^c2 | d6 |
[V:2] G,6 | F,6 | E,2 G,2 E,2 | A,4 A,,2 | A,6 | B,2 D2 ^C2 | D2 F,2 A,2 | D2 D,2 =C2 |
[V:1] d2 GF G2 | e2 GF G2 | d2 c2 B2 | AGFG A2 | DEFGAB | c2 B2 A2 | Bd G2 F2 | [B,DG]6 :|
[V:2] B,2 D2 B,2 | C2 E2 C2 | B,2 A,2 G,2 | D4 z2 | D,4 F,2 | E,2 G,2 F,2 | G,2 B,,2 D,2 | G,2 D,2 G,,2 :|
`;
