-- e4m3_sr.sv in VHDL.
--
--   vecgen sim --to e4m3 --bits 16 --overflow saturate e4m3_sr.vhd --top e4m3_sr
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity e4m3_sr is
  port (
    x : in std_logic_vector(31 downto 0);  -- binary32
    r : in std_logic_vector(15 downto 0);  -- the random word
    y : out std_logic_vector(7 downto 0);  -- E4M3
    flags : out std_logic_vector(4 downto 0)  -- invalid, 0, overflow, underflow, inexact
  );
end entity;

architecture rtl of e4m3_sr is
  constant LEAST_NORMAL : natural := 121;  -- 2^-6, as a binary32 exponent
  constant MAX : unsigned(6 downto 0) := 7x"7e";  -- 448
begin
  process (x, r)
    variable exponent, shift, biased : natural;
    variable significand, aligned : unsigned(23 downto 0);
    variable sum : unsigned(26 downto 0);
    variable is_tiny, overflow, inexact : std_logic;
  begin
    exponent := to_integer(unsigned(x(30 downto 23)));
    significand := unsigned((or x(30 downto 23)) & x(22 downto 0));

    -- Below 2^-6 the last place stays at 2^-9, so the significand moves right.
    is_tiny := '1' when exponent < LEAST_NORMAL else '0';
    shift := LEAST_NORMAL - exponent when is_tiny else 0;
    biased := 0 when is_tiny else exponent - LEAST_NORMAL + 1;
    aligned := shift_right(significand, shift);

    sum := (to_unsigned(biased, 8) & aligned(22 downto 4)) + unsigned(r);
    overflow := sum(26 downto 16) ?> MAX;
    inexact := (or aligned(19 downto 0)) or (shift_left(aligned, shift) ?/= significand) or overflow;

    y <= x(31) & std_logic_vector(MAX) when overflow else x(31) & std_logic_vector(sum(22 downto 16));
    flags <= "00" & overflow & (is_tiny and inexact) & inexact;
    if exponent = 255 then
      flags <= not x(22) & "0000";
      if or x(22 downto 0) then
        y <= x"7f";
      end if;
    end if;
  end process;
end architecture;
