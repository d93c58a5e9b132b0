#!/usr/bin/env bash
# Makes the test certificates of the area supl anew, in this folder. Their key is public: never use them in service.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

cat >"$work/ca.cnf" <<TEXT
[ca]
default_ca = test
[test]
database = $work/index
new_certs_dir = $work
rand_serial = yes
unique_subject = no
default_md = sha256
copy_extensions = copy
policy = any
[any]
commonName = supplied
[req]
distinguished_name = any
TEXT
touch "$work/index"

# sign FILE KEY NAME END EXTENSION SIGNING_OPTION...
sign() {
  openssl req -new -config "$work/ca.cnf" -key "$2" -subj "/CN=$3" -addext "$5" -out "$work/request"
  openssl ca -batch -notext -config "$work/ca.cnf" -in "$work/request" -out "$1" -startdate 20200101000000Z \
    -enddate "${4}0101000000Z" "${@:6}"
}

for key in "$work/root.key" "$work/other.key" supl-e-slp.key; do openssl genrsa -out "$key" 2048; done
authority=basicConstraints=critical,CA:true
sign supl-root.pem "$work/root.key" "mayday test root" 2120 $authority -selfsign -keyfile "$work/root.key"
sign "$work/other.pem" "$work/other.key" "mayday test root" 2120 $authority -selfsign -keyfile "$work/other.key"

main=e-slp.mnc001.mcc001.pub.3gppnetwork.org
others=DNS:a.e-slp.example,DNS:b.e-slp.example,DNS:c.e-slp.example,DNS:e-slp.mnc123.mcc999.pub.3gppnetwork.org
others+=,DNS:e-slp.mnc099.mcc999.pub.3gppnetwork.org,DNS:e-slp.mnc001.mcc001.pub.3gpp2network.org
by_root=(-cert supl-root.pem -keyfile "$work/root.key")
sign supl-e-slp.pem supl-e-slp.key $main 2120 subjectAltName=DNS:$main "${by_root[@]}"
sign supl-others.pem supl-e-slp.key a.e-slp.example 2120 "subjectAltName=$others" "${by_root[@]}"
sign supl-expired.pem supl-e-slp.key $main 2021 "subjectAltName=DNS:$main,$others" "${by_root[@]}"
sign supl-untrusted.pem supl-e-slp.key $main 2120 "subjectAltName=DNS:$main,$others" \
  -cert "$work/other.pem" -keyfile "$work/other.key"
