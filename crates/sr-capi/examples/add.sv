// Adds 1 and -2^-24 in fp16, on each side of the threshold. Then takes a dot product of integers.
module add;
  import sr_capi_pkg::*;

  task automatic dot_product();
    sr_converter mac;
    sr_vector vector;
    sr_wide y;
    mac = new("{op: dot, terms: 2, a: int8, to: int16, rule: rne}");
    vector = new(mac);
    vector.set("a", sr_wide'({8'sd3, -8'sd2}));
    vector.set("b", sr_wide'({8'sd4, 8'sd100}));
    vector.set("c", sr_wide'($unsigned(-16'sd1)));
    vector.get("y", y);
    $display("y=%0d", $signed(y[15:0]));
    vector.close();
    mac.close();
  endtask

  initial begin
    sr_converter adder;
    sr_vector vector;
    sr_word threshold;
    sr_wide y;
    adder = new("{op: add, to: fp16, bits: 4}");
    vector = new(adder);
    vector.set("a", sr_wide'(16'h3c00));
    vector.set("b", sr_wide'(16'h8001));
    vector.threshold(0, threshold);
    for (sr_word r = threshold - 1; r <= threshold; r++) begin
      vector.set("r", sr_wide'(r));
      vector.get("y", y);
      $display("r=%0h y=%h", r, y[15:0]);
    end
    vector.close();
    adder.close();
    dot_product();
    $finish;
  end
endmodule
