<?xml version="1.0" encoding="utf-8"?>
<!-- ITK's rules, for a build against an installed ITK, which lacks their file. Inside ITK its own apply. -->
<Description>
  <Comments>/**, *, */,true</Comments>
  <DeclarationOrder>0,1,2</DeclarationOrder>
  <EmptyLines>2</EmptyLines>
  <EndOfFileNewLine>1</EndOfFileNewLine>
  <IfNDefDefine>[NameOfClass]_[Extension]</IfNDefDefine>
  <LineLength>200</LineLength>
  <NameOfClass>[NameOfClass],itk</NameOfClass>
  <Namespace>itk</Namespace>
  <Operator>1,1</Operator>
  <SemicolonSpace>1</SemicolonSpace>
  <Spaces>3</Spaces>
  <Tabs>1</Tabs>
  <Template>([TV]|unsigned int|int|bool|typename|class)</Template>
  <Typedefs>[A-Z]</Typedefs>
</Description>
