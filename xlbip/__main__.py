from xlbip.cli.main import main

main()
