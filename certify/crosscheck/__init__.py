"""Cross-validation campaigns. The promise is `certify crosscheck`; see docs/crosscheck.md."""
