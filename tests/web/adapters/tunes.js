// Public-domain tunes for the bench: two in ABC, and those of the example pages.
// The harness serves this file beside the site's folders, which is where the paths lead.

export { MINUET } from "../examples/abcjs-tune.js";
export { greensleeves } from "../examples/vexflow-tune.js";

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
