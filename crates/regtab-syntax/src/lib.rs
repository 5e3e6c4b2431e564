//! Source files, diagnostics and the TableGen parser.
