// Public-domain tunes in ABC.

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

export const GREENSLEEVES = `X:1
T:Greensleeves
M:3/4
L:1/4
K:Am
A | c2 d | e>f e | d2 B | G>A B | c2 A | A>^G A | B2 ^G | E2 A |
w: A-las, my love,_ you do me wrong_ to cast me off_ dis-cour-teous-ly, for
c2 d | e>f e | d2 B | G>A B | c>B A | ^G>^F G | A3 | A3 ||
w: I have lov--ed you so long,_ de-light--ing in your com-pa-ny.
g3 | g>^f e | d2 B | G>A B | c2 A | A>^G A | B2 ^G | E3 |
w: Green-sleeves_ was all my joy,__ Green--sleeves_ was my de-light,
g3 | g>^f e | d2 B | G>A B | c>B A | ^G>^F G | A3- | A2 |]
w: Green-sleeves was my heart of gold,_ and who but my La-dy Green-sleeves?_
`;

export const ODE_TO_JOY = `X:1
T:Ode to Joy
C:Ludwig van Beethoven
M:4/4
L:1/4
K:D
F F G A | A G F E | D D E F | F>E E2 | F F G A | A G F E | D D E F | E>D D2 |
E E F D | E F/G/ F D | E F/G/ F E | D E A, F- | F F G A | A G F E | D D E F | E>D D2 |]
`;
