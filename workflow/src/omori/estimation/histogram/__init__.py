"""Estimating histogram triggering: Marsan and Lengliné (2008), Fox et al. (2016)."""
