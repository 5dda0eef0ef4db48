# Where the addresses of earlier releases now lead. redirects.py reads this at every build.

# A page that was renamed or split, and its successors. An address with no anchor goes to the first.
pages:
  10_open_questions: [10_gap, 11_one_street, 12_faster_rules, 14_confidence_set]
  11_faster_rules: [12_faster_rules]
  11_wrong_model: [19_wrong_model, 20_random_spread]
  12_confidence_set: [14_confidence_set]
  12_your_data: [15_find_source, 16_wider_model, 17_unknown_law]
  13_wrong_model: [19_wrong_model]
  14_random_spread: [20_random_spread]
  15_your_data: [15_find_source, 16_wider_model, 17_unknown_law]

# An anchor that was renamed or cut, and what stands for it now. Write either side as "anchor" or
# as "page#anchor". An anchor that keeps its name needs no line, even if it moves to another page.
anchors:
  10_gap#fig-radii: fig-two-jobs
  15_your_data#why-it-works: 16_wider_model#when-the-cascade-is-not-a-ball
  16_wider_model#why-it-works: when-the-cascade-is-not-a-ball
  against-the-alternatives: where-the-guarantee-fails
  contamination-from-a-simulator: when-the-cascade-is-not-a-ball
  counting-with-generating-functions: the-exact-count
  eleven-worlds: twelve-worlds
  equation-eq-rare-long-runs: lem-post-time
  equation-eq-sum-product: the-cascade-forgets-its-source
  every-radius: thm-every-radius
  ex-clean: 16_wider_model#exercises
  ex-complete: 09_networks#exercises
  ex-crossover: 10_gap#exercises
  ex-exact-source: ex-floor-attained
  ex-guess: ex-exact-factor
  ex-half: 05_upper#exercises
  ex-other-weights: 12_faster_rules#exercises
  ex-tremors-fitted: 17_unknown_law#why-a-fitted-law-cries-wolf
  ex-write-prediction: ex-write-running
  fifty-injections: when-the-cascade-is-not-a-ball
  fig-chernoff: lem-chernoff
  fig-climb: 04_lower#theorem-1
  fig-compared: fig-same-error
  fig-exact-race: fig-random-grid
  fig-gap: the-gap-with-a-fixed-radius
  fig-injections: when-the-cascade-is-not-a-ball
  fig-ladder: when-the-cascade-is-not-a-ball
  fig-lattice-f: fig-exponents
  fig-lattice-n: fig-exponents
  fig-nine: the-bounds-beside-the-simulation
  fig-noise: the-gap-with-a-large-radius
  fig-posterior-wide: prop-posterior-wide
  fig-power: a-bound-that-holds-at-every-n
  fig-prediction: ex-early
  fig-rounding: paper_map#corrections
  fig-several: ex-several-sources
  fig-sign: paper_map#corrections
  fig-slack: the-guarantee-measured
  fig-time-map: fig-never
  fig-weights: the-exact-count
  fig-worth: what-a-reading-is-worth
  how-much-evidence-there-is: waiting-does-not-help
  lem-groups: lem-wide
  several-rivals-at-once: putting-a-price-on-errors
  several-sources: ex-several-sources
  stop-early: fig-stop-early
  the-exact-likelihood-on-a-tree: the-cascade-forgets-its-source
  the-main-results: how-long-it-takes
  the-open-questions: the-gap-between-the-theorems
  the-results-in-one-picture: the-three-rules-compared
  the-two-tests-simulated: the-gap-with-a-large-radius
  thm-exact-large: thm-every-radius
  what-the-counts-predict: how-long-will-my-test-take
  what-the-exact-likelihood-buys: 20_random_spread#on-a-grid
  what-the-map-is-worth: when-the-cascade-is-not-a-ball
  what-the-msprt-loses: the-gap-with-a-large-radius
  when-the-prediction-is-too-early: ex-early
  your-own-data: from-two-files-to-a-source

  # Release 0.2.0 numbered the references.
  references#id2: cite-sridhar-sequential
  references#id3: cite-sridhar-quickest
  references#id4: cite-sridhar-sparse
  references#id5: cite-wald-sequential
  references#id6: cite-baum-multihypothesis
  references#id7: cite-dragalin-optimality
  references#id8: cite-bogacz-decision
  references#id9: cite-novikov-numerical
  references#id10: cite-ramdas-anytime
  references#id11: cite-shah-rumors
  references#id12: cite-pinto-locating
  references#id13: cite-zhu-jordan
  references#id14: cite-altarelli-noisy
  references#id15: cite-zou-dynamic
  references#id16: cite-dawkins-confidence
  references#id17: cite-wntr
