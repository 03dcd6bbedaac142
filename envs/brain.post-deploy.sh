#!/usr/bin/env bash
# Links the library that the workflow was started with into the environment, so that the two cannot differ.
set -euo pipefail
ln -sfn "$RADIOSEL_PACKAGE" "$(python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/radiosel"
