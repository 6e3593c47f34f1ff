# The paper prints no errors. These come from a catalog simulated from its Table 3:
# python benchmarks/adelfio2010.py tolerances

- item: table-1
  basis: &errors 3 standard errors, from a catalog simulated from the published model.
  columns: [Estimate, Error]  # the error is ours, as a share of the value
  tolerance: &three {Estimate: 3 * Error * value}
  rows:
    μ: 0.48032 0.082
    K: 0.014816 0.078
    c: 0.029113 0.18
    α: 1.5500 0.026
    p: 1.0362 0.022
  reasons:
    "μ, *": A misprint for 0.048032, which is scored with the text of sections 4 and 5.

- item: text-sections-4-and-5
  basis: As in Table 1 for μ, and rounding for the rest.
  repeats: [Transformed length, "μ, *"]
  data_differs:
    Events: &count This counts the catalog itself, which JMA has revised.
    Transformed length: *count
  tolerance:
    Events: 0
    Transformed length: 0
    μ, with its decimal point mended: 3 * 0.082 * value
    Scale of longitude: 0
  rows:
    Events: "4333"
    Transformed length: "4333"
    μ, with its decimal point mended: "0.048032"
    Scale of longitude: "0.7777"
  reasons:
    Scale of longitude: A misprint. The cosine of 39 degrees is 0.7771.

- &splits
  item: table-2
  basis: 3 standard deviations of the difference between two random splits of a catalog simulated from the published model.
  data_differs:
    "*, ln L": >-
      It sums over 4,983 events in place of 4,333. Thinned at random to the paper's size, five catalogs give P-P -7,627 to
      -7,835, around the published -7,811.
    "P-P, β": Thinned at random to the paper's size, five catalogs give 1.58 to 1.63.
  columns: [σ, β, ρ, γ, ln L]
  tolerance: &by_column  # each is the root mean square over the pairs
    σ: 3 * sqrt(2) * 0.16 * value
    β: 3 * sqrt(2) * 0.0086 * value
    ρ: 3 * sqrt(2) * 0.060 * value
    γ: 3 * sqrt(2) * 0.028 * value
    ln L: 3 * sqrt(2) * 60
  rows:
    G-G: 54.64 - 0.19864 - -8318.19
    E-G: 43.69 - 0.1863 - -8174.80
    P-G: 8.111 1.642 0.1544 - -7941.93

- <<: *splits
  tolerance: {<<: *by_column, ρ: 3 * sqrt(2) * 0.15 * value}  # here a squared distance
  rows:
    G-P: 41.83 - 0.02924 1.952 -8161.44
    E-P: 36.33 - 0.02443 1.935 -8018.36
    P-P: 6.471 1.631 0.01873 1.550 -7811.41
  reasons:
    "P-P, γ": >-
      Perhaps a misprint. Ours is 1.77 to 1.87 over ten splits and sizes, near that of the other two pairs, for which
      the paper has 1.952 and 1.935.

- item: text-section-5
  repeats: ["Rank *"]  # of ln L in Table 2
  basis: None.
  tolerance: 0
  rows:
    Rank of P-P: "1"
    Rank of P-G: "2"
    Rank of E-P: "3"
    Rank of G-P: "4"
    Rank of E-G: "5"
    Rank of G-G: "6"

- item: table-3
  basis: *errors
  columns: [Estimate, Error]
  tolerance: *three
  rows:
    μ: 0.1312E-3 0.034
    K: 0.38156E-4 0.26
    c: 0.023082 0.14
    α: 1.6124 0.019
    p: 1.0426 0.011
    d: 0.0010128 0.13
    q: 1.59997 0.035
  reasons:
    "μ, *": The paper's μ multiplies a spline whose scale it does not give. Ours is the mean background rate.
    "p, *": It follows the background, whose smoothness the paper does not give.

- item: text-section-7
  basis: Rounding.
  data_differs:
    "*itude": This is an entry of the catalog itself, which JMA has revised.
    "Sanriku*": JMA has moved this epicentre outside the region, so it is not selected.
  repeats: ["*, days to the map"]
  tolerance: 0
  rows:
    Tokachi-Oki, day: "15476.41"
    Tokachi-Oki, longitude: "143.59"
    Tokachi-Oki, latitude: "40.73"
    Tokachi-Oki, magnitude: "7.9"
    Tokachi-Oki, days to the map: "24.5"
    Shioya-Oki, day: "4691.74"
    Shioya-Oki, longitude: "142.18"
    Shioya-Oki, latitude: "37.33"
    Shioya-Oki, magnitude: "7.5"
    Shioya-Oki, days to the map: "3.1"
    Sanriku-Oki, day: "2618.10"
    Sanriku-Oki, longitude: "144.51"
    Sanriku-Oki, latitude: "39.23"
    Sanriku-Oki, magnitude: "8.1"
    Sanriku-Oki, days to the map: "3.2"
  reasons:
    Shioya-Oki, days to the map: A misprint. The paper's own days, 4691.74 and 4695.85, are 4.1 apart.

- item: text-section-7.4
  basis: None.
  tolerance: 0
  rows:
    Figure 2, panels that peak in the episode: "6"
    Figure 4, panels that peak in the episode: "6"
    Figure 6, panels that peak in the episode: "6"
  reasons:
    Figure 2, *: Panels b, d and e peak in 1994 or 1995, the last two at a magnitude 6.2 that is 4 km from the place.
    Figure 4, *: The ETAS panels peak at smaller events within 7 km of the place, since a kernel's height does not grow with magnitude.
