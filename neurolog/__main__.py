from neurolog.cli.main import main

main()
