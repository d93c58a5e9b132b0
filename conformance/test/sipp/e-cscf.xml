<?xml version="1.0"?>
<scenario name="An E-CSCF answers, and checks steps 1 to 3B of TS 24.229 5.2.10.2">
  <recv request="INVITE">
    <action>
      <ereg regexp="^INVITE urn:service:sos SIP" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp=";lr" search_in="hdr" header="Record-Route:" check_it="true" assign_to="seen"/>
      <ereg regexp="icid-value=." search_in="hdr" header="P-Charging-Vector:" check_it="true" assign_to="seen"/>
      <ereg regexp="esnet\.1" search_in="hdr" header="Resource-Priority:" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 180 Ringing
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=e[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:psap@[local_ip]:[local_port];transport=[transport]>
    Content-Length: 0

  ]]></send>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=e[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:psap@[local_ip]:[local_port];transport=[transport]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 0
  ]]></send>
  <recv request="ACK"/>
  <recv request="BYE">
    <action>
      <ereg regexp="esnet\.1" search_in="hdr" header="Resource-Priority:" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
</scenario>
