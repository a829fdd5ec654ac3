#!/bin/sh
# Creates Temporal's two databases, or brings them up to the version of this image. Safe to run again.
set -eu

for store in temporal visibility; do
  database=$([ "$store" = temporal ] && echo temporal || echo temporal_visibility)
  set -- temporal-sql-tool --plugin postgres12 --ep "${POSTGRES_SEEDS:-postgres}" -p "${DB_PORT:-5432}" -u temporal --db "$database"
  "$@" create
  "$@" setup-schema -v 0.0
  "$@" update-schema --schema-name "postgresql/v12/$store"
done
