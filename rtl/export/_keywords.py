"""Words that cannot be names. Tools often read .v files as SystemVerilog, so its count too."""

_VERILOG = """
accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before
begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class
clocking cmos config const constraint context continue cover covergroup coverpoint cross deassign
default defparam design disable dist do edge else end endcase endchecker endclass endclocking
endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive
endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect export
extends extern final first_match for force foreach forever fork forkjoin function generate genvar
global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir
include initial inout input inside instance int integer interconnect interface intersect join
join_any join_none large let liblist library local localparam logic longint macromodule matches
medium modport module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1
null or output package packed parameter pmos posedge primitive priority program property protected
pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran
rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint
shortreal showcancelled signed small soft solve specify specparam static string strong strong0
strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this
throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type
typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void
wait wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor
"""

_VHDL = """
abs access after alias all and architecture array assert assume attribute begin block body buffer
bus case component configuration constant context cover default disconnect downto else elsif end
entity exit fairness file for force function generate generic group guarded ieee if impure in
inertial inout is label library linkage literal loop map mod nand new next nor not null of on open
or others out package parameter port postponed procedure process property protected pure range
record register reject release rem report restrict return rol ror select sequence severity shared
signal sla sll sra srl std std_logic std_logic_vector strong subtype then to transport type
unaffected units until use variable vmode vprop vunit wait when while with work xnor xor
"""

# Icarus reserves the first three, and Verilator has the classes of SystemVerilog's package `std`.
_VERILOG_TOOLS = "bool wone wreal mailbox process semaphore std"
# VHDL-2008 takes these from PSL, and VHDL-2019 adds the last two.
_LATER_VHDL = "assume_guarantee inherit restrict_guarantee private view"
# A name of ours would hide these from the text that uses them.
_VHDL_LIBRARY = """
boolean character error failure false integer is_x natural note ns numeric_std positive real resize
rising_edge shift_left shift_right signed std_logic_1164 std_ulogic string time to_01 to_integer
true unsigned warning
"""

KEYWORDS = {
    "verilog": frozenset(f"{_VERILOG} {_VERILOG_TOOLS}".split()),
    "vhdl": frozenset(f"{_VHDL} {_LATER_VHDL} {_VHDL_LIBRARY}".split()),
}
# What the printers declare for themselves, in lower case.
_OWN = """
all_of any_of keep_hierarchy mux no_rw_check odd_parity place preset ramstyle replicate rtl syn_keep
to_index to_logic unused
"""
OWN_NAMES = frozenset(_OWN.split())
