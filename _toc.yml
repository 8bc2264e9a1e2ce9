format: jb-book
root: book/intro
parts:
  - caption: The five papers
    chapters:
      - file: book/1-growth/growth
      - file: book/2-discrete-sir/discrete-sir
      - file: book/3-siru/1-model
        sections:
          - file: book/3-siru/2-chile
      - file: book/4-sird/1-growth-rates
        sections:
          - file: book/4-sird/2-sird
          - file: book/4-sird/3-refit
      - file: book/5-reproduction-number/1-sir
        sections:
          - file: book/5-reproduction-number/2-estimators
          - file: book/5-reproduction-number/3-scenarios
  - caption: Labs
    chapters:
      - file: book/forecasts/1-scoreboard
        sections:
          - file: book/forecasts/2-forecaster
      - file: book/own-data/own-data
  - caption: Appendix
    chapters:
      - file: book/appendix/primer
      - file: book/appendix/data
      - file: book/appendix/claims
      - file: book/appendix/notation
      - file: book/appendix/glossary
      - file: book/appendix/teaching
      - file: book/appendix/references
