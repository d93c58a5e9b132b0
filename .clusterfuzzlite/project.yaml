language: c++
# The default, Ubuntu 20.04, has neither Boost 1.81 nor OpenSSL 3.
base_os_version: ubuntu-24-04
