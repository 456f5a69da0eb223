import sys

from ftb_opt.cli import main

sys.exit(main())
