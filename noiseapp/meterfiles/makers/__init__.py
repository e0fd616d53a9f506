"""One module for each maker, with `recognises(head)` and `read(source, choices)`."""

from noiseapp.meterfiles.makers import bruel_kjaer, cirrus, dbtrait, larson_davis, noise_sentry, nti_xl2

MAKERS = (nti_xl2, bruel_kjaer, larson_davis, cirrus, noise_sentry, dbtrait)
