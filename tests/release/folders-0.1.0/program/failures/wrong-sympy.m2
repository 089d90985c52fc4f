-- The bigraded Betti numbers of ker g / im f over GF(2), for Macaulay2. Written by bigraded.
-- X --f--> Y --g--> Z are free modules of ranks 3, 1, 0.
-- Route macaulay2: homology, minimalPresentation, res, betti.
--
--     M2 --script THIS_FILE > output.txt
--
-- A grade has the degree (i, j) if it has the i-th x value and the j-th y value listed below.
-- The output line "betti k i j n" says that the k-th Betti number at (i, j) is n.
-- "milliseconds" is the processor time of the computation, without start-up and reading.
-- The degrees of Z do not affect the module; each is as late as g allows.
--
-- The x axis, as degree: value
--   0: 0,  1: 1,  2: 2
--
-- The y axis, as degree: value
--   0: 0,  1: 1,  2: 2

if version#"VERSION" >= "1.25" then needsPackage "Complexes"; -- where res has moved
say = words -> (stdio << demark(" ", apply(words, toString)) << endl;);
say {"bigraded result 1"};
say {"route", "macaulay2"};
say {"version", version#"VERSION"};

R = (ZZ/2)[x, y, Degrees => { {1, 0}, {0, 1} }];
degreeOf = (i, j) -> {i, j};
say {"characteristic", char R};

-- A basis element is (i, j, {row => entry, ...}): its degree and its image.
freeOn = elements -> R^(apply(toList elements, e -> -degreeOf(e#0, e#1)));
mapOn = (elements, codomain) -> (
    sparse := flatten apply(#elements, column -> apply(elements#column#2, e -> (e#0, column) => e#1 * 1_R));
    m := map(codomain, freeOn elements, if #sparse == 0 then 0 else sparse);
    if not isHomogeneous m then error "a map is not homogeneous";
    m);

-- Without minimalPresentation, res may keep unit entries.
bettiOf = M -> betti res minimalPresentation M;

report = (name, fingerprint, makeModule) -> (
    say {name, fingerprint};
    start := cpuTime();
    numbers := bettiOf makeModule();
    say {"milliseconds", round(1000 * (cpuTime() - start))};
    for key in sort keys numbers do if numbers#key != 0 then say join({"betti", key#0}, key#1, {numbers#key});
    say {"total", sum values numbers});

Z = new MutableList;

Y = new MutableList from 1 : null;
Y#0 = (0, 0, {});

X = new MutableList from 3 : null;
X#0 = (2, 0, {0 => x^2});
X#1 = (1, 1, {0 => x*y});
X#2 = (0, 2, {0 => y^2});

g = mapOn(Y, freeOn Z);
f = mapOn(X, source g);
report("homology", "c01c986d8fd508328d86e08f", () -> coker f);

say {"end of result"};
