//! The options of a build script, and its words to cargo.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use regtab_diagnostics::{Diagnostic, Report, SourceFile};
use regtab_lower::{Limit, Reader, Target};

use crate::{Error, RegisterFile, codes, emit, file, gdb};

/// How to read a description, and where to put its source.
///
/// ```
/// let source = regtab_build::Config::new().include_dir("td").define("WIDE").generate("avr")?;
/// assert!(source.contains("pub enum Reg"));
/// # Ok::<(), regtab_build::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Config {
    reader: Reader,
    out_file: Option<PathBuf>,
    recorded_class: Option<String>,
    register_file: Option<String>,
    has_serde: bool,
    has_gdbstub: bool,
}

impl Config {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a directory to search for includes, as `-I` does.
    pub fn include_dir(self, dir: impl Into<PathBuf>) -> Self {
        Self { reader: self.reader.include_dir(dir), ..self }
    }

    /// Defines a name for `#ifdef`, as `-D` does.
    pub fn define(self, name: impl Into<String>) -> Self {
        Self { reader: self.reader.define(name), ..self }
    }

    /// Changes one limit on evaluation, as `--limit` does.
    pub fn limit(self, limit: Limit, value: u64) -> Self {
        Self { reader: self.reader.limit(limit, value), ..self }
    }

    /// Changes the limit on solving, as `--max-solver-steps` does.
    pub fn max_solver_steps(self, steps: u64) -> Self {
        Self { reader: self.reader.max_solver_steps(steps), ..self }
    }

    /// Chooses a hardware mode of one of LLVM's descriptions, as `--hw-mode` does.
    pub fn hw_mode(self, name: impl Into<String>) -> Self {
        Self { reader: self.reader.hw_mode(name), ..self }
    }

    /// Chooses the DWARF numbers of one of LLVM's descriptions, as `--dwarf-flavour` does.
    pub fn dwarf_flavour(self, flavour: u32) -> Self {
        Self { reader: self.reader.dwarf_flavour(flavour), ..self }
    }

    /// Fixes the value of a selector, as `--assume` does.
    pub fn assume(self, name: impl Into<String>, value: u64) -> Self {
        Self { reader: self.reader.assume(name, value), ..self }
    }

    /// Adds a register file: a struct of this name, with a getter and a setter for each register.
    pub fn register_file(self, name: impl Into<String>) -> Self {
        Self { register_file: Some(name.into()), ..self }
    }

    /// Implements serde's traits for the [register file](Self::register_file), which needs the
    /// feature `serde` of `regtab-core`.
    pub fn serde(self, is_wanted: bool) -> Self {
        Self { has_serde: is_wanted, ..self }
    }

    /// Adds the type `Gdb`, which needs the crate `regtab-gdbstub` and a description that has a
    /// mapping to GDB.
    pub fn gdbstub(self, is_wanted: bool) -> Self {
        Self { has_gdbstub: is_wanted, ..self }
    }

    /// Names the file that [`compile`](Self::compile) writes. A relative path starts in `OUT_DIR`.
    pub fn out_file(self, path: impl Into<PathBuf>) -> Self {
        Self { out_file: Some(path.into()), ..self }
    }

    /// Makes [`compile`](Self::compile) also write the records of this class, in the stable form
    /// that suits a snapshot test. The file lies beside the source, and ends in `.records`.
    pub fn write_records(self, class: impl Into<String>) -> Self {
        Self { recorded_class: Some(class.into()), ..self }
    }

    /// Turns a `.td` file, or a shipped target given by name, into `OUT_DIR/<file stem>.rs`.
    ///
    /// The file is written only if that changes it. Cargo is told of every file that was read, and
    /// of every warning.
    ///
    /// # Errors
    /// If the description is faulty, or the file cannot be written. The old file is then as it was.
    pub fn compile(&self, description: impl AsRef<Path>) -> Result<(), Error> {
        let description = description.as_ref();
        let path = self.out_path(description)?;
        let target = self.reader.target(description)?;
        tell_cargo(&target, &self.warnings(&target))
            .map_err(|error| file::cannot_write("standard output", &error))?;
        let source = self.source(&target)?;
        if let Some(class) = &self.recorded_class {
            write(&path.with_extension("records"), &self.stable_records(description, class)?)?;
        }
        Ok(write(&path, &source)?)
    }

    /// The source for a `.td` file or a shipped target. Nothing is written or printed, not even a
    /// warning: [`generate_with_warnings`](Self::generate_with_warnings) gives those.
    ///
    /// # Errors
    /// If the description is faulty.
    pub fn generate(&self, description: impl AsRef<Path>) -> Result<String, Error> {
        self.source(&self.reader.target(description)?)
    }

    /// As [`generate`](Self::generate), with the warnings that [`compile`](Self::compile) would
    /// show.
    ///
    /// # Errors
    /// If the description is faulty.
    pub fn generate_with_warnings(
        &self,
        description: impl AsRef<Path>,
    ) -> Result<(String, Report), Error> {
        let target = self.reader.target(description)?;
        Ok((self.source(&target)?, self.warnings(&target)))
    }

    /// As [`generate`](Self::generate), for a description in memory that diagnostics call `name`.
    ///
    /// # Errors
    /// If the description is faulty.
    pub fn generate_from_text(&self, name: &str, text: &str) -> Result<String, Error> {
        self.source(&self.reader.target_from_text(name, text)?)
    }

    fn source(&self, target: &Target) -> Result<String, Error> {
        let source = match &self.register_file {
            Some(name) => RegisterFile::new(name).serde(self.has_serde).emit(target)?,
            None if self.has_serde => {
                let error = Diagnostic::error(codes::BAD_OPTION, "`serde` needs a register file");
                return Err(error.with_help("add `.register_file(\"Registers\")`").into());
            }
            None => emit(target)?,
        };
        if !self.has_gdbstub {
            return Ok(source);
        }
        Ok(source + "\n" + &gdb::stub_source(target, self.register_file.as_deref())?)
    }

    /// Those of reading the description, and those of the source that is asked for.
    fn warnings(&self, target: &Target) -> Report {
        let mut warnings = target.warnings().to_vec();
        warnings.extend(target.old_table_warning());
        if self.has_gdbstub {
            warnings.extend(gdb::warnings(target));
        }
        Report::new(target.sources(), warnings)
    }

    fn stable_records(&self, description: &Path, class: &str) -> Result<String, Error> {
        let records = self.reader.records(description)?;
        if records.class(class).is_none() {
            let message = format!("there is no class `{class}` whose records could be written");
            return Err(Diagnostic::error(codes::BAD_OPTION, message).into());
        }
        Ok(records.select().class(class).stable().to_string())
    }

    fn out_path(&self, description: &Path) -> Result<PathBuf, Diagnostic> {
        let file = self.out_file.clone().unwrap_or_else(|| {
            let mut name = description.file_stem().unwrap_or_default().to_owned();
            name.push(".rs");
            name.into()
        });
        match env::var_os("OUT_DIR") {
            Some(dir) => Ok(Path::new(&dir).join(file)),
            None if file.is_absolute() => Ok(file),
            None => Err(Diagnostic::error(codes::NO_OUT_DIR, "`OUT_DIR` is not set").with_help(
                "outside a build script, call `generate`, or give `out_file` a full path",
            )),
        }
    }
}

fn write(path: &Path, text: &str) -> Result<(), Diagnostic> {
    (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| file::update(path, text.as_bytes()))
        .map_err(|error| file::cannot_write(&format!("`{}`", path.display()), &error))
}

fn tell_cargo(target: &Target, warnings: &Report) -> io::Result<()> {
    let mut out = io::stdout().lock();
    for path in target.sources().files().filter_map(SourceFile::path) {
        // A line end would start another instruction. Cargo reruns for a path that is missing.
        writeln!(out, "cargo:rerun-if-changed={}", path.to_string_lossy().replace('\n', " "))?;
    }
    warnings.to_string().lines().try_for_each(|line| writeln!(out, "cargo:warning={line}"))
}
