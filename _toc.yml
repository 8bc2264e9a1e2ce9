format: jb-book
root: book/intro
parts:
  - caption: The five papers
    chapters:
      - file: book/1-growth/growth
      - file: book/2-discrete-sir/discrete-sir
  - caption: Appendix
    chapters:
      - file: book/appendix/data
      - file: book/appendix/claims
      - file: book/appendix/references
