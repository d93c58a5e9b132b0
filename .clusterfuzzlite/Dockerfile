# OSS-Fuzz's base-builder image. Give its full name as this argument, or tag it with this short one.
ARG BASE_BUILDER=base-builder:ubuntu-24-04
FROM $BASE_BUILDER

RUN apt-get update && apt-get install -y --no-install-recommends \
    g++ ninja-build pkg-config libboost-dev libboost-json-dev libssl-dev libpugixml-dev libcli11-dev libfmt-dev \
    libsrtp2-dev
COPY . $SRC/mayday
WORKDIR $SRC/mayday
COPY .clusterfuzzlite/build.sh $SRC/
