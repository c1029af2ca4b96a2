-- lanes.sv in VHDL.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
package arrays is
  type words is array (natural range <>) of std_logic_vector(31 downto 0);
  type bytes is array (2 downto 1) of unsigned(7 downto 0);
end;

library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity counter is
  port (clk : in std_logic; q : out unsigned(19 downto 0) := (others => '0'));
end;
architecture rtl of counter is
begin
  q <= q + 1 when rising_edge(clk);
end;

library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.arrays.all;
entity lanes is
  generic (FAULT : natural := 0);
  port (clk, rst, go : in std_logic; data : in words(0 to 1); finished : out std_logic;
        result : out bytes := (others => (others => '0')));
end;
architecture rtl of lanes is
  signal state : unsigned(19 downto 0);
  signal r0, noise : std_logic_vector(15 downto 0) := (others => '0');
  signal y0, y1 : std_logic_vector(7 downto 0);
  signal left : natural range 0 to 4;
begin
  u_rng : entity work.counter port map (clk, state);
  noise <= std_logic_vector(unsigned(noise) - 1) when rising_edge(clk);
  r0 <= std_logic_vector(state(15 downto 0)) when FAULT = 1 else std_logic_vector(state(19 downto 4));
  lane0 : entity work.e4m3_sr port map (data(0), r0, y0, open);
  lane1 : entity work.e4m3_sr port map (data(1), noise, y1, open);

  process (clk) begin
    if rising_edge(clk) then
      if go = '1' then left <= 1 + to_integer(unsigned(data(0)(1 downto 0)));
      elsif left /= 0 then left <= left - 1;
      end if;
      finished <= '0';
      if (left = 1 and FAULT /= 2) or (left = FAULT and (FAULT = 2 or FAULT = 3)) then
        finished <= '1';
      end if;
      if left = 1 and FAULT = 4 then result <= (unsigned(y0), unsigned(y1));
      elsif left = 1 then result <= (unsigned(y1), unsigned(y0));
      end if;
      if rst = '1' then left <= 0; finished <= '0'; end if;
    end if;
  end process;
end architecture rtl;
