"""`python -m patrolcheck`."""

from patrolcheck.cli.main import main

raise SystemExit(main())
