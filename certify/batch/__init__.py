"""Many claimed matchings to one table. The promise is `certify batch`; see docs/batch.md."""
