#!/bin/sh
# Installs the benchmark's peers on Debian or Ubuntu: LAPACK and ScaLAPACK on OpenBLAS, SciPy, PETSc, SLEPc and both MPIs.
# Run it as root. Arguments name more packages to install with them. ml-matrix, the other peer, comes with `npm ci`.
set -eu
set -- python3-scipy python3-threadpoolctl libopenblas0-pthread python3-petsc4py-real python3-slepc4py-real \
  python3-petsc4py python3-slepc4py openmpi-bin mpich libmpich-dev libscalapack-mpich-dev "$@"
if [ "$(dpkg-query --show --showformat='${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" = $# ]; then exit 0; fi
apt-get update
DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "$@"
