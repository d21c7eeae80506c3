#!/usr/bin/env bash
# Makes the fixtures of a format with the release that writes it. Run it once, from the project's root.
#
# usage: tests/formats/make.sh BINARY
set -euo pipefail
stepdb=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fixture() {
  local database="$scratch/$1.db" format
  "$stepdb" import "$database" "${@:2}"
  format=$(sqlite3 "$database" 'PRAGMA user_version')
  sqlite3 "$database" 'SELECT name FROM _file ORDER BY base' | while read -r file; do
    "$stepdb" export "$database" --file "$file" -o -
  done | gzip -9n > "tests/formats/$format-$1.export.gz"
  {
    sqlite3 "$database" "SELECT printf('PRAGMA application_id = %d; PRAGMA user_version = %d;', application_id, user_version)
      FROM pragma_application_id, pragma_user_version"
    sqlite3 "$database" .dump
  } | gzip -9n > "tests/formats/$format-$1.sql.gz"
}

# The databases record where their files were, so those are given a plain home.
mkdir -p /tmp/models
cp samples/{gearbox,motor}.step samples/house.ifc samples/migration/stock.stp /tmp/models
fixture core /tmp/models/{gearbox,motor}.step
fixture camel-case /tmp/models/house.ifc --schema samples/ifc/ifc4_subset.exp
fixture strict /tmp/models/stock.stp --schema samples/migration/workshop_v1.exp --strict
