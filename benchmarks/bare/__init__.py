"""The yardstick of `intake.py`. It checks no key, so it is never part of the product."""

PATH = "/bare/"
MIDDLEWARE = "bare.view.before_all_else"
