# The numbers of Stindl and Chen (2022). docs/extending.md gives the format.
#
# A Monte Carlo tolerance is 3 standard errors of the difference between two studies of n catalogs, where n is 1,000, or
# 950 after trimming. That of an SD takes the estimates to be gamma distributed. The paper gives no spread for the
# estimated standard errors, so their mean has the relative tolerance of the SD.

- item: table-1
  simulated: true
  basis: &monte_carlo 3 Monte Carlo standard errors of the difference.
  columns: &estimates [Est, SE, SEhat, CP]
  repeats: &coverage ["*, CP"]  # it nearly follows from the other three
  tolerance:
    Est: 3 * SE * sqrt(2 / 1000)
    SE: &spread 3 * value * sqrt((1 + 3 * (SE / Est) ** 2) / 1000)
    SEhat: *spread
    CP: 3 * sqrt(2 * CP * (1 - CP) / 1000)
  reasons:
    "*σ*, Est": &variances >-
      The paper's means of the variances in Table 1 are 3% to 7% above the truth, which is 9 to 12 of their Monte Carlo
      errors. Ours there are within 1% of it.
    "*σ*, *": &scatter >-
      The paper's estimates of the variances scatter more than its own standard errors say. Ours agree with those errors.
    "*A, SE": &tail >-
      A grows without bound as p nears 1, so its SD rests on a few fits, and has a larger Monte Carlo error than the
      tolerance assumes. By resampling the catalogs, the gap is under 2 standard errors.
  rows:
    "T = 250, κ": 0.818 0.097 0.097 0.961
    "T = 250, β": 1.254 0.203 0.217 0.935
    "T = 250, p": 1.224 0.091 0.091 0.966
    "T = 250, c": 0.0116 0.0050 0.0046 0.942
    "T = 250, σ₁²": 0.0107 0.0020 0.0015 0.890
    "T = 250, σ₂²": 0.0214 0.0037 0.0030 0.913
    "T = 250, A": 0.523 0.149 0.146 0.932
    "T = 250, α": 0.984 0.342 0.358 0.967
    "T = 500, κ": 0.812 0.070 0.069 0.951
    "T = 500, β": 1.250 0.155 0.161 0.935
    "T = 500, p": 1.213 0.062 0.059 0.955
    "T = 500, c": 0.0108 0.0031 0.0029 0.945
    "T = 500, σ₁²": 0.0103 0.0011 0.0010 0.923
    "T = 500, σ₂²": 0.0209 0.0025 0.0021 0.901
    "T = 500, A": 0.509 0.083 0.086 0.938
    "T = 500, α": 0.994 0.240 0.243 0.961

- &trimmed
  item: table-2
  simulated: true
  basis: *monte_carlo
  columns: *estimates
  repeats: *coverage
  tolerance:
    Est: 3 * SE * sqrt(2 / 950)
    SE: &trimmed_spread 3 * value * sqrt((1 + 3 * (SE / Est) ** 2) / 950)
    SEhat: *trimmed_spread
    CP: 3 * sqrt(2 * CP * (1 - CP) / 950)
  reasons:
    "*σ*, Est": *variances
    "*σ*, *": *scatter
    "*A, SE": *tail
    "*p, CP": >-
      Not settled. Our coverage of p is 2 to 4 points higher at every ζ. It depends on the trimming, whose covariance the
      paper does not give.
  rows:
    "ζ = 0.5, κ": 0.835 0.057 0.056 0.931
    "ζ = 0.5, β": 0.994 0.091 0.089 0.237
    "ζ = 0.5, p": 1.428 0.081 0.090 0.155
    "ζ = 0.5, c": 0.0181 0.0048 0.0049 0.7733
    "ζ = 0.5, σ₁²": 0.0099 0.0011 0.0010 0.9131
    "ζ = 0.5, σ₂²": 0.0200 0.0022 0.0020 0.9206
    "ζ = 0.5, A": 0.357 0.038 0.038 0.070
    "ζ = 0.5, α": 1.023 0.248 0.249 0.958
    "ζ = 1, κ": 0.835 0.061 0.060 0.935
    "ζ = 1, β": 1.053 0.105 0.106 0.503
    "ζ = 1, p": 1.352 0.074 0.080 0.549
    "ζ = 1, c": 0.0155 0.0041 0.0043 0.8967
    "ζ = 1, σ₁²": 0.0100 0.0011 0.0010 0.9199
    "ζ = 1, σ₂²": 0.0202 0.0022 0.0020 0.9283
    "ζ = 1, A": 0.391 0.045 0.046 0.352
    "ζ = 1, α": 1.014 0.245 0.246 0.960
    "ζ = 1.5, κ": 0.834 0.064 0.063 0.935
    "ζ = 1.5, β": 1.098 0.117 0.120 0.681
    "ζ = 1.5, p": 1.310 0.071 0.075 0.797
    "ζ = 1.5, c": 0.0142 0.0038 0.0039 0.9494
    "ζ = 1.5, σ₁²": 0.0100 0.0011 0.0010 0.9220
    "ζ = 1.5, σ₂²": 0.0202 0.0022 0.0020 0.9231
    "ζ = 1.5, A": 0.418 0.052 0.054 0.579
    "ζ = 1.5, α": 1.006 0.244 0.245 0.962
    "ζ = 2, κ": 0.832 0.067 0.066 0.940
    "ζ = 2, β": 1.148 0.133 0.137 0.807
    "ζ = 2, p": 1.275 0.068 0.071 0.903
    "ζ = 2, c": 0.0131 0.0036 0.0036 0.9673
    "ζ = 2, σ₁²": 0.0100 0.0011 0.0010 0.9178
    "ζ = 2, σ₂²": 0.0202 0.0022 0.0020 0.9252
    "ζ = 2, A": 0.448 0.061 0.064 0.774
    "ζ = 2, α": 0.999 0.242 0.244 0.962
    "ζ = 2.5, κ": 0.829 0.071 0.070 0.941
    "ζ = 2.5, β": 1.213 0.156 0.159 0.887
    "ζ = 2.5, p": 1.240 0.065 0.067 0.964
    "ζ = 2.5, c": 0.0120 0.0033 0.0033 0.9673
    "ζ = 2.5, σ₁²": 0.0100 0.0011 0.0010 0.9199
    "ζ = 2.5, σ₂²": 0.0202 0.0022 0.0020 0.9262
    "ζ = 2.5, A": 0.488 0.078 0.080 0.910
    "ζ = 2.5, α": 0.990 0.242 0.242 0.956
    "ζ = 3, κ": 0.824 0.076 0.075 0.946
    "ζ = 3, β": 1.307 0.193 0.192 0.948
    "ζ = 3, p": 1.201 0.064 0.061 0.922
    "ζ = 3, c": 0.0108 0.0031 0.0030 0.9336
    "ζ = 3, σ₁²": 0.0100 0.0010 0.0010 0.9283
    "ζ = 3, σ₂²": 0.0202 0.0021 0.0020 0.9283
    "ζ = 3, A": 0.556 0.126 0.113 0.979
    "ζ = 3, α": 0.981 0.243 0.241 0.953

- item: table-3
  <<: *trimmed
  reasons:
    "σ*, Est": *variances
    "κ, *": &not_chosen >-
      The published table is close to the paper's Table 2 at ζ = 3, though its text says that ζ = 1.5 is chosen 85% of the
      time and ζ = 3 never. Ours is close to its Table 2 at ζ = 1.5.
    "β, *": *not_chosen
    "p, *": *not_chosen
    "c, *": *not_chosen
    "A, *": *not_chosen
  rows:
    "κ": 0.823 0.077 0.075 0.946
    "β": 1.305 0.214 0.192 0.917
    "p": 1.210 0.079 0.062 0.881
    "c": 0.0111 0.0034 0.0030 0.931
    "σ₁²": 0.0100 0.0011 0.0010 0.921
    "σ₂²": 0.0202 0.0021 0.0020 0.927
    "A": 0.553 0.140 0.112 0.927
    "α": 0.982 0.242 0.241 0.956

- item: text-smoothing
  simulated: true
  basis: 3 Monte Carlo standard errors of the difference, with the variance of the degrees of freedom taken as their mean.
  tolerance: 3 * sqrt(2 * value / 1000)
  rows:
    "Degrees of freedom, ζ = 0.5": "85.95"
    "Degrees of freedom, ζ = 1": "47.32"
    "Degrees of freedom, ζ = 1.5": "32.37"
    "Degrees of freedom, ζ = 2": "24.37"
    "Degrees of freedom, ζ = 2.5": "19.39"
    "Degrees of freedom, ζ = 3": "16.01"

- item: text-smoothing
  simulated: true
  basis: >-
    The AICc's SD is not published and is taken as 200. A difference of two is taken as chi-squared, on the difference of
    their degrees of freedom.
  tolerance:
    "AICc, ζ = 1.5": 3 * 200 * sqrt(2 / 1000)
    "AICc above that, ζ = 0.5": 3 * sqrt(4 * (85.95 - 32.37) / 1000)
    "AICc above that, ζ = 1": 3 * sqrt(4 * (47.32 - 32.37) / 1000)
    "AICc above that, ζ = 2": 3 * sqrt(4 * (32.37 - 24.37) / 1000)
    "AICc above that, ζ = 2.5": 3 * sqrt(4 * (32.37 - 19.39) / 1000)
    "AICc above that, ζ = 3": 3 * sqrt(4 * (32.37 - 16.01) / 1000)
  reasons:
    "AICc above*": Not settled. At ζ = 0.5 the gap is 4 Monte Carlo standard errors, and 5% of the value.
  rows:  # from the printed means: -0.62, -28.44, -32.77, -29.92, -23.65 and -15.43
    "AICc, ζ = 1.5": "-32.77"
    "AICc above that, ζ = 0.5": "32.15"
    "AICc above that, ζ = 1": "4.33"
    "AICc above that, ζ = 2": "2.85"
    "AICc above that, ζ = 2.5": "9.12"
    "AICc above that, ζ = 3": "17.34"

- item: text-smoothing
  simulated: true
  basis: The shares are binomial.
  repeats: ["*ζ = 2"]  # they add up to 100
  tolerance: 3 * sqrt(2 * value * (100 - value) / 1000)
  rows:
    "Percent chosen, ζ = 1": "6.88"
    "Percent chosen, ζ = 1.5": "85.24"
    "Percent chosen, ζ = 2": "7.89"

# The SD is (Q3 - Q1) / 1.349. The most extreme of 1,000 normal values is 3.24 SDs out, give or take 0.351.
- &summaries
  item: table-4
  simulated: true
  basis: *monte_carlo
  columns: [Min, Q1, Median, Mean, Q3, Max]
  repeats: ["*, Min", "*, Q1", "*, Median", "*, Q3", "*, Max"]  # they move with the mean
  tolerance:
    Min: &extreme 3 * sqrt(2) * 0.351 * abs(value - Median) / 3.24
    Q1: &quartile 3 * 1.363 * (Q3 - Q1) / 1.349 * sqrt(2 / 1000)
    Median: 3 * 1.253 * (Q3 - Q1) / 1.349 * sqrt(2 / 1000)
    Mean: 3 * (Q3 - Q1) / 1.349 * sqrt(2 / 1000)
    Q3: *quartile
    Max: *extreme
  reasons:
    "κ = 0.2, *": >-
      The cause was not found. All three methods score higher than published at this κ alone. None of these matches all
      three: other smoothing, a smaller β or κ, a larger A, a longer window, rounded times, or a floor on the waits.
  rows:
    "κ = 0.2, RETAS": 0.8111 0.8742 0.8860 0.8848 0.8963 0.9263
    "κ = 0.2, Filtered": 0.7294 0.8004 0.8140 0.8137 0.8288 0.8783
    "κ = 0.2, ETAS": 0.5059 0.5814 0.6049 0.6067 0.6290 0.7306
    "κ = 0.3, RETAS": 0.8229 0.8623 0.8733 0.8727 0.8841 0.9137
    "κ = 0.3, Filtered": 0.7598 0.8258 0.8395 0.8385 0.8511 0.8952
    "κ = 0.3, ETAS": 0.6053 0.7392 0.7589 0.7571 0.7767 0.8366
    "κ = 0.5, RETAS": 0.7904 0.8413 0.8527 0.8536 0.8660 0.9108
    "κ = 0.5, Filtered": 0.7864 0.8309 0.8428 0.8430 0.8555 0.9058
    "κ = 0.5, ETAS": 0.7576 0.8110 0.8240 0.8239 0.8372 0.8828
    "κ = 1, RETAS": 0.7922 0.8531 0.8657 0.8647 0.8766 0.9151
    "κ = 1, Filtered": 0.7915 0.8532 0.8659 0.8649 0.8767 0.9153
    "κ = 1, ETAS": 0.7903 0.8537 0.8662 0.8652 0.8771 0.9156
    "κ = 2, RETAS": 0.8370 0.8859 0.8956 0.8951 0.9052 0.9476
    "κ = 2, Filtered": 0.8295 0.8788 0.8885 0.8883 0.8984 0.9457
    "κ = 2, ETAS": 0.8213 0.8722 0.8829 0.8826 0.8936 0.9416
    "κ = 3, RETAS": 0.8666 0.9046 0.9141 0.9138 0.9236 0.9483
    "κ = 3, Filtered": 0.8523 0.8911 0.9015 0.9009 0.9116 0.9432
    "κ = 3, ETAS": 0.8370 0.8786 0.8891 0.8889 0.8998 0.9362
    "κ = 5, RETAS": 0.8809 0.9258 0.9339 0.9334 0.9419 0.9677
    "κ = 5, Filtered": 0.8616 0.9026 0.9128 0.9117 0.9213 0.9523
    "κ = 5, ETAS": 0.8402 0.8828 0.8935 0.8927 0.9028 0.9354

- item: table-5
  <<: *summaries
  rows:
    "κ = 0.2, RETAS": 0.5793 0.6320 0.6491 0.6494 0.6653 0.7408
    "κ = 0.2, Filtered": 0.5356 0.6031 0.6213 0.6215 0.6385 0.7242
    "κ = 0.2, ETAS": 0.4097 0.4654 0.4812 0.4827 0.5000 0.5787
    "κ = 0.3, RETAS": 0.6139 0.6612 0.6786 0.6785 0.6948 0.7566
    "κ = 0.3, Filtered": 0.5955 0.6485 0.6653 0.6656 0.6816 0.7500
    "κ = 0.3, ETAS": 0.4887 0.5782 0.5970 0.5972 0.6153 0.6901
    "κ = 0.5, RETAS": 0.5960 0.6694 0.6864 0.6870 0.7036 0.7833
    "κ = 0.5, Filtered": 0.5900 0.6661 0.6831 0.6839 0.6999 0.7757
    "κ = 0.5, ETAS": 0.5820 0.6515 0.6692 0.6692 0.6864 0.7573
    "κ = 1, RETAS": 0.6252 0.6936 0.7123 0.7111 0.7273 0.8018
    "κ = 1, Filtered": 0.6269 0.6938 0.7119 0.7111 0.7273 0.7995
    "κ = 1, ETAS": 0.6269 0.6946 0.7121 0.7115 0.7275 0.7995
    "κ = 2, RETAS": 0.6551 0.7137 0.7322 0.7317 0.7490 0.8124
    "κ = 2, Filtered": 0.6475 0.7124 0.7303 0.7298 0.7471 0.8101
    "κ = 2, ETAS": 0.6460 0.7066 0.7238 0.7238 0.7407 0.7963
    "κ = 3, RETAS": 0.6719 0.7260 0.7443 0.7442 0.7614 0.8434
    "κ = 3, Filtered": 0.6744 0.7241 0.7402 0.7404 0.7569 0.8434
    "κ = 3, ETAS": 0.6609 0.7132 0.7305 0.7298 0.7459 0.8361
    "κ = 5, RETAS": 0.6797 0.7381 0.7544 0.7547 0.7709 0.8390
    "κ = 5, Filtered": 0.6705 0.7284 0.7453 0.7456 0.7621 0.8277
    "κ = 5, ETAS": 0.6606 0.7142 0.7305 0.7304 0.7460 0.8186

# Of Table 6, only what is legible in our copy of the paper, or is repeated in its text.
- item: table-6
  basis: 2 published standard errors, and a fifth of a standard error itself.
  columns: [Est, SE]
  tolerance: {Est: 2 * SE, SE: SE / 5}
  reasons: &copy
    "*": Not settled. The catalog is not the paper's download, but nothing shows that this explains the gap.
  rows:
    "ζ = 0.1, κ": 0.853 0.0426
    "ζ = 0.1, β": 25.61 1.693
    "ζ = 0.1, p": 1.165 0.0219
    "ζ = 0.1, c": 0.00601 0.00135
    "ζ = 0.1, σ₁²": 0.0168 0.00165
    "ζ = 0.1, σ₂²": 0.00898 0.00102
    "ζ = 0.1, A": 0.213 0.0196
    "ζ = 0.1, α": 1.538 0.0780
    "ζ = 0.25, κ": 0.850 0.0446
    "ζ = 0.25, β": 26.50 1.908
    "ζ = 0.25, p": 1.136 0.0191
    "ζ = 0.25, c": 0.00508 0.000993
    "ζ = 0.25, σ₁²": 0.0170 0.00168
    "ζ = 0.25, σ₂²": 0.00900 0.00105
    "ζ = 0.25, A": 0.242 0.0294
    "ζ = 0.25, α": 1.498 0.0773
    "ζ = 0.5, κ": 0.848 0.0446
    "ζ = 0.5, β": 27.25 1.908
    "ζ = 0.5, p": 1.115 0.0191
    "ζ = 0.5, c": 0.00450 0.000993
    "ζ = 0.5, σ₁²": 0.0172 0.00168
    "ζ = 0.5, σ₂²": 0.00911 0.00105
    "ζ = 0.5, A": 0.264 0.0294
    "ζ = 0.5, α": 1.506 0.0773
    "ζ = 1, κ": 0.844 0.0458
    "ζ = 1, β": 28.26 2.054
    "ζ = 1, p": 1.091 0.0186
    "ζ = 1, c": 0.00383 0.000833
    "ζ = 1, σ₁²": 0.0174 0.00170
    "ζ = 1, σ₂²": 0.009216 0.00107
    "ζ = 1, A": 0.308 0.0432
    "ζ = 1, α": 1.488 0.0772
    "ζ = 2, κ": 0.839 0.0473
    "ζ = 2, β": 29.58 2.251
    "ζ = 2, p": 1.0688 0.0173
    "ζ = 2, c": 0.00328 0.000678
    "ζ = 2, σ₁²": 0.0174 0.00172
    "ζ = 2, σ₂²": 0.009315 0.00108
    "ζ = 2, A": 0.384 0.0700
    "ζ = 2, α": 1.443 0.0783
    "ζ = 3, κ": 0.836 0.0486
    "ζ = 3, β": 30.63 2.409
    "ζ = 3, p": 1.055 0.0158
    "ζ = 3, c": 0.0030 0.000587
    "ζ = 3, σ₁²": 0.0175 0.00172
    "ζ = 3, σ₂²": 0.0094 0.00110
    "ζ = 3, A": 0.461 0.100
    "ζ = 3, α": 1.411 0.0788
    "ζ = 4, κ": 0.831 0.0495
    "ζ = 4, β": 31.70 2.563
    "ζ = 4, p": 1.043 0.0147
    "ζ = 4, c": 0.00273 0.000498
    "ζ = 4, σ₁²": 0.0177 0.00173
    "ζ = 4, σ₂²": 0.00958 0.00112
    "ζ = 4, A": 0.563 0.156
    "ζ = 4, α": 1.417 0.0775

- item: table-6
  basis: The log-likelihood, the degrees of freedom and the percentage get twice the relative Poisson error of 1,173 events.
  columns: [Est]
  tolerance: 2 * abs(value) / sqrt(1173)
  reasons: *copy
  rows:
    "ζ = 0.1, Percent mainshocks": "58.63"
    "ζ = 0.1, Log-likelihood": "-4943.33"
    "ζ = 0.25, Log-likelihood": "-5095.81"
    "ζ = 0.5, Log-likelihood": "-5192.18"
    "ζ = 1, Percent mainshocks": "53.66"
    "ζ = 1, Log-likelihood": "-5274.37"
    "ζ = 1, Degrees of freedom": "79.44"
    "ζ = 2, Percent mainshocks": "51.63"
    "ζ = 2, Log-likelihood": "-5346.27"
    "ζ = 2, Degrees of freedom": "45.65"
    "ζ = 3, Percent mainshocks": "50.00"
    "ζ = 3, Degrees of freedom": "32.42"
    "ζ = 4, Percent mainshocks": "48.62"
    "ζ = 4, Log-likelihood": "-5416.68"

- item: table-6
  basis: The productivity gets twice the relative standard error of A.
  columns: [Est, relative]
  tolerance: {Est: 2 * relative * value}
  reasons: *copy
  repeats: ["*"]  # it follows from A and α
  rows:
    "ζ = 0.1, Productivity": 0.442 0.092
    "ζ = 0.5, Productivity": 0.534 0.111
    "ζ = 1, Productivity": 0.616 0.140
    "ζ = 4, Productivity": 1.075 0.277

- item: text-new-zealand
  basis: >-
    None for the number of events and the choice of ζ. 2 standard errors for the waits and the mean magnitude, and a tenth
    for the bandwidth matrix.
  repeats: [Mean wait, SD of the waits]
  reasons:
    ζ chosen: Not settled. The catalog is not the paper's download, but nothing shows that this explains the gap.
  data_differs:
    Events: &own >-
      This describes the catalog itself. The offline copy has magnitudes rounded to 0.1, so it takes in events from 4.95, and
      it ends at 180°E and with 2019.
    Mean magnitude above 5: *own
    "Half the plug-in*": It depends on the epicentres alone, and on other catalogs omori's is within 1% of that of the R package ks.
  tolerance:
    Events: 0
    Mean magnitude above 5: 2 * value / sqrt(1173)
    ζ chosen: 0
    Half the plug-in matrix, xx: value / 10
    Half the plug-in matrix, xy: value / 10
    Half the plug-in matrix, yy: value / 10
    Mean wait: 2 * 1.023
    SD of the waits: 2 * 1.291
  rows:
    Events: "1173"
    Mean magnitude above 5: "0.336"
    ζ chosen: "0.50"
    Half the plug-in matrix, xx: "0.176"
    Half the plug-in matrix, xy: "0.135"
    Half the plug-in matrix, yy: "0.118"
    Mean wait: "23.11"
    SD of the waits: "25.09"

- item: text-clusters
  basis: 2 Poisson standard errors.
  reasons: *copy
  tolerance: 2 * sqrt(value)
  rows:
    Mainshocks, by a threshold of one half: "684"
    Mainshocks, by the likeliest label: "703"
    Generation 0, with aftershocks: "73"
    Generation 1: "180"
    Generation 1, with aftershocks: "46"
    Generation 2, with aftershocks: "26"
    Most direct aftershocks of a mainshock: "25"
    Cluster 1, events: "84"
    Cluster 1, generations: "16"
    Cluster 2, events: "54"  # 53 aftershocks
    Cluster 2, generations: "21"
    Cluster 3, events: "52"
    Cluster 3, generations: "10"
