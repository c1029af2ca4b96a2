// Converts one packed instruction: four lanes of 1.0625, of which only lane 0 rounds up.
module convert;
  import sr_capi_pkg::*;

  initial begin
    sr_converter converter;
    sr_word y;
    bit [4:0] flags;
    converter = new(.profile("blackwell-e4m3x4"));
    converter.convert(256'({4{32'h3f880000}}), 256'h8000, y, flags);
    $display("y=%0h flags=%h lane 0 is %.3f", y, flags, converter.decode(32'(y[7:0])));
    converter.close();
    $finish;
  end
endmodule
