//! Prints the registers that each function of an x86-64 ELF file reads before it writes them.
//!
//! ```sh
//! cargo run --release -p regtab-ssa --example live_ins -- /bin/ls
//! ```

mod elf;
mod lift;

use std::error::Error;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, fs};

use regtab_core::Slice;
use regtab_ssa::{ControlFlow, Kind, Place, Ssa};
use regtab_targets::x86_64::TABLE;

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [path] = &arguments[..] else { return stop(2, "usage: live_ins ELF-FILE") };
    match fs::read(path).map_err(Box::from).and_then(|data| report(&data)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&*error) => ExitCode::SUCCESS,
        Err(error) => stop(1, &format!("error: {}: {error}", path.display())),
    }
}

fn report(data: &[u8]) -> Result<(), Box<dyn Error>> {
    let functions = elf::functions(data)?;
    let mut out = BufWriter::new(io::stdout().lock());
    let mut lifter = lift::Lifter::new();
    let (mut instructions, mut blocks, mut phis, mut aliases) = (0, 0, 0, 0);
    let mut lifting = Duration::ZERO;
    for function in &functions {
        let start = Instant::now();
        let code = lift::decode(function.code, function.address);
        let ssa = lifter.lift(&code)?;
        lifting += start.elapsed();
        ssa.verify()?;

        instructions += code.len();
        blocks += ssa.block_count();
        for value in ssa.values() {
            match ssa.kind(value) {
                Kind::Phi(_) => phis += 1,
                Kind::Slice(..) | Kind::Seq(_) => aliases += 1,
                _ => {}
            }
        }
        let name = function.name.unwrap_or("-").escape_debug();
        writeln!(out, "{:#x} {name}: {}", function.address, live_ins(&ssa))?;
    }
    let functions = functions.len();
    write!(out, "{functions} functions, {instructions} instructions, {blocks} blocks: ")?;
    writeln!(out, "{phis} phis and {aliases} alias statements in {lifting:.2?}")?;
    Ok(out.flush()?)
}

fn live_ins(ssa: &Ssa) -> String {
    let names = ssa.live_ins().iter().filter_map(|&value| match ssa.place(value)? {
        Place::Register(register) => Some(TABLE.name(register).to_owned()),
        Place::Slice(Slice { register, hi, lo }) => {
            Some(format!("{}[{hi}:{lo}]", TABLE.name(register)))
        }
        _ => None,
    });
    names.collect::<Vec<_>>().join(" ")
}

fn is_closed_pipe(error: &(dyn Error + 'static)) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

fn stop(status: u8, message: &str) -> ExitCode {
    let _ = writeln!(io::stderr(), "{message}");
    ExitCode::from(status)
}

#[cfg(test)]
mod tests {
    #[track_caller]
    fn check(code: &[u8], expected: &str) {
        let ssa = super::lift::Lifter::new().lift(&super::lift::decode(code, 0x1000)).unwrap();
        assert_eq!(ssa.verify(), Ok(()));
        assert_eq!(super::live_ins(&ssa), expected);
    }

    #[test]
    fn a_write_of_32_bits_defines_all_64() {
        // mov eax, esi; mov [rdi], rax
        check(&[0x89, 0xF0, 0x48, 0x89, 0x07], "esi rdi");
    }

    #[test]
    fn a_write_of_8_bits_keeps_the_rest() {
        // mov al, 1; mov [rdi], eax
        check(&[0xB0, 0x01, 0x89, 0x07], "rax[31:8] rdi");
    }

    #[test]
    fn sse_keeps_what_vex_clears() {
        // movaps xmm0, [rdi], or vmovaps xmm0, [rdi]; vmovaps [rdi], ymm0
        check(&[0x0F, 0x28, 0x07, 0xC5, 0xFC, 0x29, 0x07], "rdi zmm0[255:128]");
        check(&[0xC5, 0xF8, 0x28, 0x07, 0xC5, 0xFC, 0x29, 0x07], "rdi");
    }

    #[test]
    fn a_loop_may_return_to_the_first_instruction() {
        // again: adc edx, edx; dec cl; jnz again
        check(&[0x11, 0xD2, 0xFE, 0xC9, 0x75, 0xFA], "cl edx cf");
    }

    #[test]
    fn a_call_defines_what_it_does_not_save() {
        // call elsewhere; mov [rbx], rcx
        check(&[0xE8, 0x00, 0x10, 0x00, 0x00, 0x48, 0x89, 0x0B], "rbx rsp");
    }

    #[test]
    fn an_indirect_jump_reaches_what_nothing_else_does() {
        // jmp rax; mov edx, ebx
        check(&[0xFF, 0xE0, 0x89, 0xDA], "rax ebx");
    }
}
