"""The command line, the Sphinx extension and the JavaScript. Notebooks never import this."""
