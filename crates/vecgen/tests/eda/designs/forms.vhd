-- forms.sv in VHDL.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
package requests is
  type request_t is record
    mode : integer range 0 to 3;
    exp : unsigned(7 downto 0);
    man : std_logic_vector(22 downto 0);
  end record;
end;

library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.requests.all;
entity forms is
  generic (FAULT : natural := 0);
  port (clk, rst_n, valid_n, stall_i, sign : in std_logic; stall_o, valid_o : out std_logic;
        request : in request_t; noise : in std_logic_vector(20 downto 1);
        y_sign, ovf, exact : out std_logic; y_rest : out std_logic_vector(0 to 7));
end;

architecture rtl of forms is
  function at(n : natural) return std_logic is
  begin
    if FAULT = n then return '1'; end if;
    return '0';
  end;
  signal x : std_logic_vector(31 downto 0);
  signal r : std_logic_vector(15 downto 0);
  signal result, held : std_logic_vector(12 downto 0);
  signal load : std_logic;
begin
  x <= (sign and not at(1)) & std_logic_vector(request.exp) & (request.man(22) xor at(2))
    & request.man(21 downto 0);
  r <= noise(17 downto 2) when FAULT = 3 else noise(16 downto 1);
  good : entity work.e4m3_sr port map (x, r, result(7 downto 0), result(12 downto 8));

  load <= not valid_o or not stall_i or at(4);
  process (clk) begin
    if rising_edge(clk) then
      if load = '1' and request.mode = 2 and noise(20) = '1' then
        valid_o <= not valid_n;
        held <= result;
      end if;
      if rst_n = '0' then valid_o <= '0'; end if;
    end if;
  end process;
  stall_o <= not load;
  y_sign <= held(7) and not at(5);
  y_rest <= '0' & held(6 downto 0) when FAULT = 6 else held(6 downto 0) & '0';
  ovf <= held(9) when FAULT = 7 else held(10);
  exact <= held(8) xor not at(8);
end;
