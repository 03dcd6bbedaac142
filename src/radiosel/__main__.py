import sys

from radiosel.cli import main

sys.exit(main())
