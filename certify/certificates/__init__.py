"""Every kind of proof as data, and the JSON in which it is written.

A certificate is only a claim. Reading one back and judging it belongs to `certify.checker`.
"""
